package dev.kiln.operator.plan;

import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.JobPhase;
import dev.kiln.operator.manifest.ObjectId;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/** Chooses the removals to make next, once all of them have consent. */
record Teardown(Removals removals, Policy policy, Past past, Instant now) {
  /** Returns the next stage, or the wait before it, or nothing if no removal is left to try. */
  Optional<Step> next(Ledger ledger, List<Change> requests) {
    if (requests.isEmpty()) {
      return Optional.empty();
    }
    List<Change> stage = Stages.forRemoving(requests).getFirst();
    Stages.Rank rank = Stages.removalRank(stage.getFirst());
    Instant since = past.since(Past.Wait.REMOVAL, now);
    Map<ObjectId, Instant> awaited = new TreeMap<>();
    removals
        .lingering()
        .forEach((id, live) -> {
          if (Stages.deletionRank(id, live.wave()).isBefore(rank)) {
            awaited.put(id, Objects.requireNonNull(live.deletedAt()));
          }
        });
    if (policy.deletedAt() == null) {
      removals.refused().keySet().stream()
          .filter(id -> id.isCustom() && Stages.deletionRank(id, rank.wave()).isBefore(rank))
          .forEach(id -> awaited.put(id, since));
      // What such a Job uses may be among the deletions too, so all of them wait.
      Change.only(Action.DELETE, requests).stream()
          .filter(change ->
              change.id().isJob()
                  && Objects.requireNonNull(change.seen().live()).jobPhase() == JobPhase.RUNNING)
          .forEach(change -> awaited.put(change.id(), since));
    }
    boolean timing = !awaited.isEmpty();
    awaited.values().removeIf(start -> !now.isBefore(start.plus(policy.timeout())));
    if (awaited.isEmpty()) {
      return Optional.of(
          Step.act(ledger, List.of(stage))
              .waiting(timing ? Waits.timing(Past.Wait.REMOVAL, Instant.MAX, now) : Waits.NONE));
    }
    Failure why =
        failure()
            .orElse(
                Failure.temporary(
                    Reason.PROGRESSING,
                    "Waiting for %s to end, for at most %s, before deleting %s."
                        .formatted(
                            ObjectId.list(List.copyOf(awaited.keySet())),
                            policy.spec().timeout(),
                            ObjectId.count(requests.size()))));
    return Optional.of(
        Step.notReady(ledger, why)
            .waiting(Waits.forObjects(awaited.keySet()))
            .waiting(
                Waits.timing(
                    Past.Wait.REMOVAL,
                    Collections.min(awaited.values()).plus(policy.timeout()),
                    now)));
  }

  /** Returns what the API server said to the removals that it refused. */
  Optional<Failure> failure() {
    List<Failure> failures =
        removals.refused().values().stream().map(Sighting.Refused::failure).toList();
    return failures.isEmpty() ? Optional.empty() : Optional.of(Failure.first(failures));
  }
}
