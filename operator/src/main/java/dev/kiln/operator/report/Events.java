package dev.kiln.operator.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.Change;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells what happened, as an Event and a line of the log. Messages come redacted. */
public final class Events {
  private static final Logger LOG = LoggerFactory.getLogger(Events.class);
  private static final int MAX_MESSAGE = 1_000;
  private static final int MAX_NAME = 200;

  private final ApiServer operator;
  private final InstantSource clock;
  private final AtomicLong serial = new AtomicLong();

  public Events(ApiServer operator, InstantSource clock) {
    this.clock = clock;
    this.operator = operator;
  }

  /** Nothing depends on this Event, so a failure ends here. */
  private void post(KclSource source, boolean warning, String reason, String message) {
    try {
      postSurely(source, warning, reason, message);
    } catch (ApiException e) {
      // The log has it.
    }
  }

  /** Tells of the changes that a person would not expect from the program alone. */
  public void tell(KclSource source, List<Change> done, UnaryOperator<String> censor) {
    BiConsumer<String, String> post =
        (reason, message) -> post(source, false, reason, censor.apply(message));
    List<String> corrected =
        done.stream()
            .filter(change -> change.drift() && change.isVisible())
            .map(Change::describeDrift)
            .toList();
    if (!corrected.isEmpty()) {
      post.accept("DriftCorrected", ObjectId.list(corrected));
    }
    Map<List<Object>, List<Change>> alike = new LinkedHashMap<>();
    for (Change change : done) {
      String why = change.action() == Action.RELEASE ? change.reason() : "";
      alike.computeIfAbsent(List.of(change.action(), why), _ -> new ArrayList<>()).add(change);
    }
    for (List<Change> changes : alike.values()) {
      String objects = ObjectId.list(Change.ids(changes));
      switch (changes.getFirst().action()) {
        case ADOPT -> post.accept("Adopted", "Adopted " + objects + ".");
        case TAKE_OVER -> post.accept("TookOver", "Took over " + objects + " from another source.");
        case REPLACE -> post.accept("Recreated", "Deleted and created " + objects + ".");
        case DELETE -> post.accept("Pruned", "Deleted " + objects + ".");
        case RELEASE ->
            post.accept(
                "Released",
                "Released "
                    + objects
                    + ", and did not delete it, since "
                    + changes.getFirst().reason()
                    + ".");
        case CREATE, UPDATE, MARK, HAND_OVER -> {}
      }
    }
  }

  /** Tells what a deleted source leaves behind. It throws while that is worth another try. */
  public void reportLeft(
      KclSource source, List<ObjectId> left, String why, UnaryOperator<String> censor) {
    String namespace = source.getMetadata().getNamespace();
    String message =
        censor.apply(
            "Could not delete "
                + (left.isEmpty() ? "its objects" : ObjectId.list(left))
                + ": "
                + why);
    // A namespace that is being deleted takes no Event, and takes its own objects with it.
    if (!postSurely(source, true, "Orphaned", message)
        && left.stream().anyMatch(id -> !id.namespace().equals(namespace))) {
      postForNamespace(source, "Orphaned", message);
    }
  }

  /** Returns whether the API server took the Event, and throws if it may take it in a moment. */
  public boolean postSurely(KclSource source, boolean warning, String reason, String message) {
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
  private void postForNamespace(KclSource source, String reason, String message) {
    ObjectNode subject =
        Json.object()
            .put("apiVersion", "v1")
            .put("kind", "Namespace")
            .put("name", source.getMetadata().getNamespace());
    send("default", subject, true, reason, "KclSource " + source.key() + ": " + message);
  }

  /** Posts an Event for each new verdict, and for each new set of objects. */
  public void announce(KclSource source, KclSourceStatus before, KclSourceStatus status) {
    boolean otherObjects = !Objects.equals(status.lastAppliedDigest(), before.lastAppliedDigest());
    boolean otherRevision =
        !Objects.equals(status.lastAttemptedRevision(), before.lastAttemptedRevision());
    status
        .condition("Ready")
        .filter(ready ->
            !ready.getReason().equals(Reason.PROGRESSING.text())
                && (otherObjects
                    || isNew(ready, before)
                    || (otherRevision && isOtherFailure(ready, before))))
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

  /** A commit that leaves the objects, the failure or the plan as they were is no news. */
  private static boolean isOtherFailure(Condition ready, KclSourceStatus before) {
    return !ready.getStatus().equals("True")
        && before
            .condition("Ready")
            .filter(old -> old.getMessage().equals(ready.getMessage()))
            .isEmpty();
  }

  private static boolean isRoutine(String reason) {
    return reason.equals(Reason.OUTSIDE_WINDOW.text())
        || reason.equals(Reason.AWAITING_APPROVAL.text())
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
    Instant now = clock.instant();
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
                + Long.toHexString(
                    ChronoUnit.NANOS.between(Instant.EPOCH, now) + serial.incrementAndGet()));
    event.putObject("source").put("component", "kiln");
    event.set("involvedObject", subject);
    try {
      operator.create(Resource.EVENTS.collection(namespace), event, false);
      return true;
    } catch (ApiException e) {
      if (e.is(Refusal.Temporary.class)) {
        throw e;
      }
      return false;
    }
  }
}
