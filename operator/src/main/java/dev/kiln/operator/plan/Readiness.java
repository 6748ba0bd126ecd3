package dev.kiln.operator.plan;

import dev.kiln.crds.Reason;
import dev.kiln.operator.health.Health;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Decides whether the health of a source's objects lets it be Ready. */
final class Readiness {
  /** Why a source is not healthy, and what to wake for. A healthy one still follows its objects. */
  record Verdict(@Nullable Failure failure, Waits waits) {}

  private Readiness() {}

  /** Returns the objects whose health counts, up to a wave. */
  static List<Target> judged(Desired desired, int wave, Writes writes) {
    Set<ObjectId> paused = Set.copyOf(writes.paused());
    return desired.upTo(wave).stream()
        .filter(target ->
            !paused.contains(target.id())
                && !writes.removedJobs().containsKey(target.id())
                && !writes.goneRuns().containsKey(target.id()))
        .toList();
  }

  static Verdict of(
      Map<ObjectId, Health> read, Writes writes, Policy policy, Past past, Instant now) {
    Map<ObjectId, Health> health = new TreeMap<>(read);
    writes
        .removedJobs()
        .forEach((id, failed) ->
            health.put(
                id, failed ? Health.failed("it failed, and was then removed") : Health.CURRENT));
    health.putAll(writes.goneRuns());
    List<String> failed = having(Health.State.FAILED, health);
    List<String> pending = having(Health.State.IN_PROGRESS, health);
    Waits waits = Waits.forObjects(health.keySet());
    if (failed.isEmpty() && pending.isEmpty()) {
      // With no timer running, health has its whole time again after the wait.
      List<String> waiting = having(Health.State.WAITING, health);
      return new Verdict(
          waiting.isEmpty()
              ? null
              : Failure.temporary(
                  Reason.PROGRESSING,
                  "Waiting for " + ObjectId.list(waiting) + "." + Health.NO_TIMEOUT),
          waits);
    }
    Instant deadline = past.since(Past.Wait.HEALTH, now).plus(policy.timeout());
    Failure failure =
        !failed.isEmpty()
            ? Failure.permanent(Reason.UNHEALTHY, "Failed: " + ObjectId.list(failed) + ".")
            : now.isBefore(deadline)
                ? Failure.temporary(
                    Reason.PROGRESSING, "Waiting for " + ObjectId.list(pending) + ".")
                : Failure.permanent(
                    Reason.UNHEALTHY,
                    "Not healthy after "
                        + policy.spec().timeout()
                        + ": "
                        + ObjectId.list(pending)
                        + ".");
    return new Verdict(failure, waits.and(Waits.timing(Past.Wait.HEALTH, deadline, now)));
  }

  private static List<String> having(Health.State state, Map<ObjectId, Health> health) {
    return health.entrySet().stream()
        .filter(entry -> entry.getValue().state() == state)
        .map(entry -> entry.getKey() + " (" + entry.getValue().message() + ")")
        .toList();
  }
}
