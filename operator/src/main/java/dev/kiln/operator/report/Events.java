package dev.kiln.operator.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells what happened, as an Event and a line of the log. Messages come redacted. */
public final class Events {
  private static final Logger LOG = LoggerFactory.getLogger(Events.class);
  private static final int MAX_MESSAGE = 1_000;
  private static final int MAX_NAME = 200;

  private final ApiServer operator;

  public Events(ApiServer operator) {
    this.operator = operator;
  }

  /**
   * Returns whether the API server took the Event. Nothing depends on one, so a failure ends here.
   */
  public boolean post(KclSource source, boolean warning, String reason, String message) {
    (warning ? LOG.atWarn() : LOG.atInfo()).log("{}: {}", reason, message);
    var metadata = source.getMetadata();
    ObjectNode subject =
        Json.object()
            .put("apiVersion", Resource.KCL_SOURCES.apiVersion())
            .put("kind", Resource.KCL_SOURCES.kind())
            .put("namespace", metadata.getNamespace())
            .put("name", metadata.getName())
            .put("uid", metadata.getUid());
    return send(metadata.getNamespace(), subject, warning, reason, message);
  }

  /**
   * Posts a warning about a source's namespace, which is kept in {@code default} and outlives it.
   */
  public void postForNamespace(KclSource source, String reason, String message) {
    ObjectNode subject =
        Json.object()
            .put("apiVersion", "v1")
            .put("kind", "Namespace")
            .put("name", source.getMetadata().getNamespace());
    send("default", subject, true, reason, "KclSource " + source.key() + ": " + message);
  }

  /** Posts an Event for each new verdict, and for each new set of objects. */
  public void announce(KclSource source, KclSourceStatus before, KclSourceStatus status) {
    boolean otherWork =
        !Objects.equals(status.lastAttemptedRevision(), before.lastAttemptedRevision())
            || !Objects.equals(status.lastAppliedDigest(), before.lastAppliedDigest());
    status
        .condition("Ready")
        .filter(ready ->
            !ready.getReason().equals(Reason.PROGRESSING.text())
                && (otherWork || isNew(ready, before)))
        .ifPresent(ready ->
            post(
                source,
                !ready.getStatus().equals("True") && !isRoutine(ready.getReason()),
                ready.getReason(),
                ready.getMessage()));
    status
        .condition("Drifted")
        .filter(drifted ->
            (drifted.getStatus().equals("True") || drifted.getReason().equals("NotWatched"))
                && isNew(drifted, before))
        .ifPresent(
            drifted -> post(source, true, "Drift" + drifted.getReason(), drifted.getMessage()));
  }

  private static boolean isRoutine(String reason) {
    return reason.equals(Reason.AWAITING_APPROVAL.text())
        || reason.equals(Reason.DEPENDENCY_NOT_READY.text());
  }

  private static boolean isNew(Condition condition, KclSourceStatus before) {
    return before
        .condition(condition.getType())
        .filter(old -> old.getReason().equals(condition.getReason()))
        .isEmpty();
  }

  private boolean send(
      String namespace, ObjectNode subject, boolean warning, String reason, String message) {
    Instant now = Instant.now();
    String time = now.truncatedTo(ChronoUnit.SECONDS).toString();
    String name = subject.path("name").asText();
    ObjectNode event =
        Json.object()
            .put("apiVersion", "v1")
            .put("kind", "Event")
            .put("type", warning ? "Warning" : "Normal")
            .put("reason", reason)
            .put(
                "message",
                message.length() > MAX_MESSAGE
                    ? message.substring(0, MAX_MESSAGE).replaceAll("\\p{Cs}", "") + " ..."
                    : message)
            .put("firstTimestamp", time)
            .put("lastTimestamp", time)
            .put("count", 1)
            .put("reportingComponent", "kiln");
    event
        .putObject("metadata")
        .put(
            "name",
            (name.length() > MAX_NAME ? "kiln" : name)
                + "."
                + Long.toHexString(ChronoUnit.NANOS.between(Instant.EPOCH, now)));
    event.putObject("source").put("component", "kiln");
    event.set("involvedObject", subject);
    try {
      operator.create(Resource.EVENTS.collection(namespace), event, false);
      return true;
    } catch (ApiException e) {

      return false;
    }
  }
}
