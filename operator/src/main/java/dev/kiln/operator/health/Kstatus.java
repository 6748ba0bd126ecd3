package dev.kiln.operator.health;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.kiln.crds.Reason;
import dev.kiln.engine.host.HelmHook;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The conventions of kstatus, for one object whose status is about its latest generation. */
final class Kstatus {
  private static final Set<String> WAITS =
      Set.of(
          Reason.AWAITING_APPROVAL.text(), Reason.OUTSIDE_WINDOW.text(), Reason.PRUNE_HELD.text());

  private final JsonNode spec;
  private final JsonNode status;
  private final boolean hook;

  Kstatus(JsonNode object) {
    spec = object.path("spec");
    status = object.path("status");
    hook = Json.annotation(object, HelmHook.HOOK) != null;
  }

  Health judge(ObjectId id) {
    if (id.isSource()) {
      return source();
    } else if (is("Stalled", "True")) {
      return Health.failed(explain("Stalled"));
    } else if (is("Reconciling", "True")) {
      return Health.inProgress(explain("Reconciling"));
    }
    return switch (id.group() + "/" + id.kind()) {
      case "apps/Deployment" -> deployment();
      case "apps/StatefulSet" -> statefulSet();
      case "apps/DaemonSet" ->
          !status.has("observedGeneration")
              ? unseen()
              : counts(
                  status.path("desiredNumberScheduled").asInt(),
                  "currentNumberScheduled",
                  "updatedNumberScheduled",
                  "numberReady",
                  "numberAvailable");
      case "apps/ReplicaSet", "/ReplicationController" ->
          is("ReplicaFailure", "True")
              ? Health.inProgress(explain("ReplicaFailure"))
              : replicas("readyReplicas", "availableReplicas");
      case "batch/Job" -> job();
      case "/Pod" -> pod();
      case "/PersistentVolumeClaim" ->
          status.path("phase").asText().equals("Bound")
              ? Health.CURRENT
              : Health.inProgress("it is not bound");
      case "/Service" ->
          spec.path("type").asText().equals("LoadBalancer")
                  && spec.path("clusterIP").asText().isEmpty()
              ? Health.inProgress("it has no cluster IP")
              : Health.CURRENT;
      case "apiextensions.k8s.io/CustomResourceDefinition" ->
          is("NamesAccepted", "False")
              ? Health.failed(explain("NamesAccepted"))
              : require("Established");

      default -> condition("Ready").isMissingNode() ? Health.CURRENT : require("Ready");
    };
  }

  /** A source that is suspended keeps the Ready of an earlier generation. */
  private Health source() {
    JsonNode ready = condition("Ready");
    if (ready.has("observedGeneration")
        && status.has("observedGeneration")
        && ready.get("observedGeneration").asLong() != status.get("observedGeneration").asLong()) {
      return is("Suspended", "True") ? Health.waiting("it is suspended") : unseen();
    } else if (WAITS.contains(ready.path("reason").asText())
        || ready.path("message").asText().endsWith(Health.NO_TIMEOUT)) {
      return Health.waiting(explain("Ready").replace(Health.NO_TIMEOUT, ""));
    }
    return is("Stalled", "True")
        ? Health.failed(explain("Stalled"))
        : is("Reconciling", "True") ? Health.inProgress(explain("Reconciling")) : require("Ready");
  }

  private Health deployment() {
    String progress = condition("Progressing").path("reason").asText();
    if (progress.equals("ProgressDeadlineExceeded")) {
      return Health.failed(explain("Progressing"));
    }
    Health replicas = replicas("updatedReplicas", "readyReplicas", "availableReplicas");
    if (!replicas.equals(Health.CURRENT)) {
      return is("ReplicaFailure", "True") ? Health.inProgress(explain("ReplicaFailure")) : replicas;
    }
    boolean hasDeadline =
        spec.path("progressDeadlineSeconds").asInt(Integer.MAX_VALUE) != Integer.MAX_VALUE;
    return hasDeadline && !progress.equals("NewReplicaSetAvailable")
        ? Health.inProgress("its rollout has not finished")
        : require("Available");
  }

  private Health statefulSet() {
    if (spec.at("/updateStrategy/type").asText().equals("OnDelete")) {
      return Health.CURRENT;
    }
    Health replicas = replicas("readyReplicas");
    int partition = spec.at("/updateStrategy/rollingUpdate/partition").asInt();
    if (!replicas.equals(Health.CURRENT)) {
      return replicas;
    } else if (partition > 0) {
      return counts(spec.path("replicas").asInt(1) - partition, "updatedReplicas");
    }
    return status.path("currentRevision").equals(status.path("updateRevision"))
        ? Health.CURRENT
        : Health.inProgress("its rollout has not finished");
  }

  private Health job() {
    if (is("Failed", "True")) {
      return Health.failed(explain("Failed"));
    }
    return is("Complete", "True") || spec.path("suspend").asBoolean()
        ? Health.CURRENT
        : Health.inProgress(
            "it has not completed"
                + (status.path("failed").asInt() == 0
                    ? ""
                    : ", and " + status.path("failed").asInt() + " of its Pods failed"));
  }

  private Health pod() {
    String phase = status.path("phase").asText();
    if (phase.equals("Failed")) {
      return Health.failed("its phase is Failed");
    } else if (status
        .path("containerStatuses")
        .valueStream()
        .anyMatch(container ->
            container.at("/state/waiting/reason").asText().equals("CrashLoopBackOff"))) {
      return Health.failed("a container is in CrashLoopBackOff");
    }
    if (phase.equals("Succeeded")) {
      return Health.CURRENT;
    }
    boolean ends = hook && spec.path("restartPolicy").asText().matches("Never|OnFailure");
    return ends ? Health.inProgress("it has not completed") : require("Ready");
  }

  private Health replicas(String... fields) {
    int wanted = spec.path("replicas").asInt(1);
    int extra = status.path("replicas").asInt() - wanted;
    Health counts = counts(wanted, fields);
    if (extra <= 0 || !counts.equals(Health.CURRENT)) {
      return counts;
    }
    // Old Pods are kept for as long as new ones are not ready, so those are what is wrong.
    int unready =
        Math.min(
            status.path("replicas").asInt() - status.path("readyReplicas").asInt(),
            status.path("updatedReplicas").asInt());
    return Health.inProgress(
        unready > 0
            ? pods(unready, "new", "is", "are") + " not ready"
            : pods(extra, "old", "has", "have") + " yet to end");
  }

  private static String pods(int count, String which, String one, String many) {
    return count + " " + which + (count == 1 ? " Pod " + one : " Pods " + many);
  }

  private Health counts(int wanted, String... fields) {
    for (String field : fields) {
      int missing = wanted - status.path(field).asInt();
      if (missing > 0) {
        String state =
            switch (field) {
              case "updatedReplicas", "updatedNumberScheduled" -> "updated";
              case "availableReplicas", "numberAvailable" -> "available";
              case "currentNumberScheduled" -> "scheduled";
              default -> "ready";
            };
        return Health.inProgress(
            "%d of %d Pods %s not %s"
                .formatted(missing, wanted, missing == 1 ? "is" : "are", state));
      }
    }
    return Health.CURRENT;
  }

  private static Health unseen() {
    return Health.inProgress("its controller has not seen it");
  }

  private Health require(String type) {
    return is(type, "True")
        ? Health.CURRENT
        : Health.inProgress(condition(type).isMissingNode() ? "it is not " + type : explain(type));
  }

  private boolean is(String type, String value) {
    return condition(type).path("status").asText().equals(value);
  }

  private String explain(String type) {
    JsonNode condition = condition(type);
    return Stream.of(
            type + "=" + condition.path("status").asText(),
            condition.path("reason").asText(),
            condition.path("message").asText())
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining(": "));
  }

  private JsonNode condition(String type) {
    return status
        .path("conditions")
        .valueStream()
        .filter(condition -> condition.path("type").asText().equals(type))
        .findFirst()
        .orElse(MissingNode.getInstance());
  }
}
