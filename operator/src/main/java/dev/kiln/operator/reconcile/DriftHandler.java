package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSourceSpec.Drift;
import dev.kiln.operator.drift.Baseline;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.plan.Difference;
import dev.kiln.operator.plan.Step;
import dev.kiln.operator.plan.Target;
import dev.kiln.operator.status.DriftReport;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Corrects, reports or ignores the drift that one pass finds, as {@code spec.drift} says. */
final class DriftHandler {
  private final ReconcilePass pass;
  private final Drift drift;
  private final Map<ObjectId, String> reports = new TreeMap<>();

  /** The version that the watch had for each object before it was read. */
  private final Map<ObjectId, String> watched = new ConcurrentHashMap<>();

  private @Nullable DriftReport unwatched;

  DriftHandler(ReconcilePass pass) {
    this.pass = pass;
    drift = pass.spec.drift();
    pass.state.contests.expire(Instant.now());
  }

  /** Tells whether an object is as it was last inspected. What was said of it then still holds. */
  boolean recall(Target target, Observed now) {
    Baseline.Note note = pass.state.baseline.unchanged(target, now);
    if (note != null && note.version() != null) {
      pass.awaitChange(target.id(), note.version(), note.version());
      if (note.report() != null) {
        reports.put(target.id(), note.report());
      }
    }
    return note != null;
  }

  void beforeRead(Target target) {
    watched.put(target.id(), pass.services.applied.version(target.id()).orElse(""));
  }

  void unwatched(DriftReport report) {
    unwatched = report;
  }

  /** Has any change to an object inspected, as its fingerprint may not show it. */
  void follow(Target target, Observed live, @Nullable String report) {
    pass.state.baseline.follow(target, live, report);
    pass.awaitChange(target.id(), watched.getOrDefault(target.id(), ""), live.version());
  }

  /** Tells whether to correct an object now, and notes it if not. */
  boolean corrects(Step.Write write) {
    ObjectId id = write.target().id();
    if (drift == Drift.REPORT) {
      String report = isVisible(write) ? describe(write) : null;
      if (report != null) {
        reports.put(id, report);
      }
      if (write.live() != null) {
        follow(write.target(), write.live(), report);
      }
    } else if (drift == Drift.CORRECT) {
      Optional<Instant> delay =
          pass.state.contests.delay(id, write.difference().managers(), Instant.now());
      delay.ifPresent(until -> {
        pass.wakeBy(until);
        reports.put(id, describe(write));
      });
      return delay.isEmpty();
    }
    return false;
  }

  /** A field that was changed and changed back has only another owner. */
  private static boolean isVisible(Step.Write write) {
    return write.live() == null || !write.difference().fields().isEmpty();
  }

  private static String describe(Step.Write write) {
    Difference difference = write.difference();
    if (write.live() == null) {
      return write.target().id() + " was deleted";
    }
    String by =
        difference.managers().isEmpty() ? "" : " by " + String.join(" and ", difference.managers());
    return write.target().id()
        + " was changed"
        + by
        + (isVisible(write) ? " (" + ObjectId.list(difference.fields()) + ")" : "");
  }

  /** Posts the corrections among some writes, and sets the condition for the drift that is left. */
  void report(Collection<Step.Write> written) {
    List<String> corrected =
        written.stream()
            .filter(write -> write.drift() && isVisible(write))
            .map(DriftHandler::describe)
            .toList();
    if (!corrected.isEmpty()) {
      pass.event(false, "DriftCorrected", ObjectId.list(corrected));
    }
    List<String> left = List.copyOf(reports.values());
    if (left.isEmpty() && unwatched != null) {
      pass.draft.drift(unwatched);
    } else if (drift == Drift.REPORT) {
      pass.draft.drift(left.isEmpty() ? DriftReport.IN_SYNC : DriftReport.detected(left));
    } else if (!left.isEmpty()) {
      pass.draft.drift(DriftReport.contested(left));
    }
  }
}
