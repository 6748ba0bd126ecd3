package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides for a KclSource that is being deleted. It never waits for what cannot end by itself. */
record Farewell(
    Observation seen,
    Removals removals,
    Claims claims,
    Hearing hearing,
    Gates gates,
    Policy policy,
    Past past,
    Instant now) {

  /** How long another source has to take an object, before that is released. */
  private static final Duration HANDOVER = Duration.ofSeconds(15);

  Step next(Ledger before) {
    Ledger ledger =
        before.with(
            removals.handovers().stream()
                .collect(Collectors.toMap(Change::id, _ -> Inventory.State.OFFERED)));
    Step step =
        hearing.awaited() != null
            ? Step.stop(ledger, Outcome.progressing(hearing.awaited()))
            : gates.deletions(
                ledger,
                removals,
                claims,
                hearing,
                approved -> gates.dependents(approved, removals.deletions(), this::remove));
    return step.waiting(hearing.waits());
  }

  private Step remove(Ledger ledger) {
    List<Change> handovers = removals.handovers();
    if (handovers.isEmpty()) {
      return new Teardown(removals, policy, past, now)
          .next(ledger, removals.requests())
          .orElseGet(() -> leave(ledger));
    }
    // The account's own rights may be among the deletions, so the handovers come first.
    Instant deadline =
        past.since(Past.Wait.HANDOVER, now)
            .plus(Collections.min(List.of(HANDOVER, policy.timeout())));
    Step step =
        now.isBefore(deadline)
            ? Step.stop(
                ledger,
                Outcome.progressing(
                    "Waiting for "
                        + handovers.getFirst().reason()
                        + " to take over "
                        + ObjectId.list(Change.ids(handovers))
                        + "."))
            : Step.act(
                ledger, Stages.forRemoving(handovers.stream().map(Farewell::release).toList()));
    return step.waiting(Waits.timing(Past.Wait.HANDOVER, deadline, now));
  }

  private static Change release(Change handover) {
    return Change.removal(
        handover.id(),
        Action.RELEASE,
        handover.reason() + " renders it, and has not taken it over",
        handover.seen());
  }

  private Step leave(Ledger ledger) {
    Instant deadline = Objects.requireNonNull(policy.deletedAt()).plus(policy.timeout());
    for (Sighting.Refused refused : removals.refused().values()) {
      Instant until =
          switch (refused.cause()) {
            case OUTAGE -> Instant.MAX;
            case RIGHTS -> seen.rightsSettle();
            case ADMISSION, INVALID, IN_USE -> deadline;
          };
      if (now.isBefore(until)) {
        return Step.notReady(ledger, refused.failure()).waiting(Waits.until(until));
      }
    }
    String why =
        removals.refused().values().stream()
            .map(refused -> refused.failure().message())
            .findFirst()
            .orElse(removals.paused().isEmpty() ? "" : "a paused object is left as it is");
    List<ObjectId> left =
        Stream.concat(removals.refused().keySet().stream(), removals.paused().stream()).toList();
    return Step.stop(ledger, new Outcome.Finished(left, why));
  }
}
