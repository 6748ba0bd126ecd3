package dev.kiln.operator.plan;

import dev.kiln.crds.Reason;
import dev.kiln.operator.health.Health;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Owner;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a source does next. It makes no request and reads no clock, so equal arguments give
 * an equal {@link ChangeSet}.
 *
 * <p>A revision passes these points in order, and the first that is not passed decides: its
 * dependencies, the dry runs, the windows and approval, the writes and the health of each wave,
 * ownership, the limits on deletion, health, and the removals.
 */
public final class Planner {
  private final Desired desired;
  private final Observation seen;
  private final Claims claims;
  private final Policy policy;
  private final Past past;
  private final Instant now;
  private final Runs runs;

  /** The last wave that may be written. */
  private final int wave;

  /** What the objects up to that wave need. */
  private final Writes writes;

  /** What all objects need, as far as they have been seen. */
  private final Writes everything;

  private final Removals removals;
  private final Hearing hearing;
  private final Gates gates;
  private final Rollout rollout;

  private Planner(
      Desired desired,
      Observation seen,
      Ledger ledger,
      Claims claims,
      Policy policy,
      Past past,
      Instant now) {
    this.desired = desired;
    this.seen = seen;
    this.claims = claims;
    this.policy = policy;
    this.past = past;
    this.now = now;
    runs = Installs.runs(desired, seen, ledger).after(desired, seen, past, now);
    wave = ledger.releases().waveOf(desired);
    writes = WriteSorter.sort(desired, wave, seen, ledger, runs, policy, past, now);
    everything =
        wave == Waves.ALL
            ? writes
            : WriteSorter.sort(desired, Waves.ALL, seen, ledger, runs, policy, past, now);
    rollout = new Rollout(desired, seen, writes, runs, wave, policy, past, now);
    removals = Removals.of(desired, seen, ledger, claims, policy);
    hearing = Hearing.of(claims, removals, policy, past, now);
    gates = new Gates(desired, seen, policy);
  }

  /**
   * Takes a ledger that is {@link Ledger#claiming} what is desired, unless only drift is corrected.
   */
  public static ChangeSet decide(
      Desired desired,
      Observation seen,
      Ledger ledger,
      Claims claims,
      Policy policy,
      Past past,
      Instant now) {
    return new Planner(desired, seen, ledger, claims, policy, past, now).decide(ledger);
  }

  private ChangeSet decide(Ledger stored) {
    // While a revision waits, an object that it drops and that is deleted by hand is still drift.
    Ledger ledger =
        rollout
            .noting(stored)
            .with(stored.inventory(), everything.stamps())
            .without(
                removals.forgotten().stream()
                    .filter(id ->
                        !stored.inventory().holds(id)
                            || stored.approval().covers(desired, Approval.Consent.EARLY, id))
                    .toList());
    Step step =
        switch (desired.purpose()) {
          case APPLY, ROLL_BACK -> rollout.explained(apply(ledger));
          case CORRECT_DRIFT -> correctDrift(stored);
          case DELETE_SOURCE ->
              new Farewell(seen, removals, claims, hearing, gates, policy, past, now)
                  .next(forgetting(ledger));
        };
    boolean written =
        writes.ofRevision().isEmpty() && writes.failures().isEmpty() && writes.delays().isEmpty();
    return new ChangeSet(
        Stream.of(removals.changes(), everything.ready(), everything.deferred(), everything.left())
            .flatMap(List::stream)
            .toList(),
        Stream.of(
                desired.unplaced(),
                everything.failures(),
                conflicts(everything),
                everything.uncorrectable(),
                removalFailures())
            .flatMap(List::stream)
            .toList(),
        step.next(),
        step.ledger(),
        written
            && claims.dependency() == null
            && desired.digest().equals(step.ledger().appliedDigest())
            && step.ledger().releases().waveOf(desired) == Waves.ALL,
        rollout.hasFailed(step),
        DriftReport.of(policy.spec().drift(), writes.left(), !writes.uncorrectable().isEmpty()),
        Stream.concat(everything.paused().stream(), removals.paused().stream()).toList(),
        step.waits().and(writes.waits()));
  }

  private Step apply(Ledger ledger) {
    Claims.Dependency dependency = claims.dependency();
    if (dependency != null) {
      // A source that this one depends on may be waiting for one of its objects.
      return Step.notReady(offering(ledger), dependency.failure())
          .waiting(Waits.forSources(dependency.watched()))
          .waiting(Waits.forSources(removals.handovers().stream().map(Change::reason).toList()))
          .waiting(dependency.asked().isEmpty() ? Waits.NONE : Waits.asking(dependency.asked()));
    } else if (desired.lacksPlaces(wave)) {
      return rollout.awaitKinds(ledger);
    }
    // All that can be checked is, before a release begins. From then on, each wave is in its turn.
    Writes checked = ledger.releases().hasBegun(desired) ? writes : everything;
    if (!checked.failures().isEmpty()) {
      return blocked(ledger, Failure.first(checked.failures()));
    }
    return gates
        .changes(ledger, checked, removals, hearing, now, this::write)
        .waiting(hearing.waits());
  }

  /** A new object may be refused only because one that the revision removes is still there. */
  private Step blocked(Ledger ledger, Failure failure) {
    List<Change> inTheWay = Obstructions.among(removals.deletions(), desired, seen);
    if (inTheWay.isEmpty()) {
      return Step.notReady(ledger, failure);
    }
    var explained =
        new Failure(
            failure.reason(),
            failure.message() + ". An object that this revision removes may be in the way.",
            failure.diagnostics(),
            failure.permanent());
    Step step =
        hearing.awaited() != null
            ? Step.notReady(ledger, explained)
            : gates.early(
                ledger,
                inTheWay,
                explained,
                early ->
                    gates.dependents(early, inTheWay, all -> Step.act(all, List.of(inTheWay))));
    return step.waiting(hearing.waits());
  }

  private Step write(Ledger before) {
    Ledger ledger = recording(forgetting(rollout.beginning(before)));
    List<Change> possible = writes.possible();
    if (!possible.isEmpty()) {
      return gates.dependents(
          ledger,
          Change.only(Action.REPLACE, writes.ready()),
          approved -> rollout.write(approved, possible));
    } else if (!writes.deferred().isEmpty()) {
      String waiting =
          "Waiting for the API server to accept "
              + ObjectId.list(Change.ids(writes.deferred()))
              + ".";
      return Step.stop(ledger, Outcome.progressing(waiting));
    } else if (!writes.delays().isEmpty()) {
      return Step.stop(ledger, Outcome.progressing(ObjectId.list(writes.delays())));
    } else if (!writes.conflicts().isEmpty()) {
      // Nothing is pruned: what is no longer rendered may be what the contested objects replace.
      List<String> owners = writes.conflicts().values().stream().distinct().sorted().toList();
      return gates
          .conflicts(
              offering(rollout.isAtLastWave() ? applied(ledger, ledger.appliedRevision()) : ledger),
              writes.conflicts().keySet(),
              Failure.first(conflicts(writes)),
              now)
          .waiting(Waits.asking(owners));
    } else if (!rollout.isAtLastWave()) {
      return writes.uncorrectable().isEmpty()
          ? rollout.awaitWave(offering(ledger))
          : Step.notReady(ledger, Failure.first(writes.uncorrectable()));
    }
    Ledger applied = offering(applied(ledger, desired.revision()));
    return writes.uncorrectable().isEmpty()
        ? rollout.judge(applied, this::prune)
        : Step.notReady(applied, Failure.first(writes.uncorrectable()));
  }

  private Ledger applied(Ledger ledger, @Nullable String revision) {
    return ledger.applied(revision, desired.digest()).with(ledger.releases().allApplied());
  }

  /** An object that is being deleted stays on record for as long as others wait for it. */
  private Ledger forgetting(Ledger ledger) {
    return ledger
        .without(removals.forgotten())
        .without(removals.requests().isEmpty() ? removals.lingering().keySet() : Set.of());
  }

  /** Adds the intended objects to the inventory, so that a crash can orphan none of them. */
  private Ledger recording(Ledger ledger) {
    Map<ObjectId, Inventory.State> states = new HashMap<>(writes.states());
    if (!removals.changes().isEmpty()
        && ledger.inventory().inState(Inventory.State.OWNED).isEmpty()) {
      // No revision was ever finished, and what exists by now is what this one starts from.
      ledger.inventory().objects().stream()
          .filter(id ->
              Optional.ofNullable(seen.objects().get(id))
                  .map(Sighting::live)
                  .filter(live -> live.owner().equals(policy.owner()))
                  .isPresent())
          .forEach(id -> states.put(id, Inventory.State.OWNED));
    }
    return ledger
        .with(ledger.inventory().with(states), writes.stamps())
        .with(ledger.approval().limitedTo(desired));
  }

  private Ledger offering(Ledger ledger) {
    return ledger.with(
        removals.handovers().stream()
            .collect(Collectors.toMap(Change::id, _ -> Inventory.State.OFFERED)));
  }

  private Step prune(Ledger ledger) {
    if (hearing.awaited() != null) {
      return Step.stop(ledger, Outcome.progressing(hearing.awaited()));
    }
    return gates.deletions(ledger, removals, claims, hearing, this::awaitHealth);
  }

  private Step awaitHealth(Ledger ledger) {
    if (!policy.waitsForHealth()) {
      return remove(ledger, null);
    }
    Map<ObjectId, Health> health = seen.health();
    if (health == null) {
      return new Step(
          ledger, new ChangeSet.ReadHealth(Readiness.judged(desired, wave, writes)), Waits.NONE);
    }
    Readiness.Verdict verdict = Readiness.of(health, writes, policy, past, now);
    Failure unhealthy = rollout.asReported(verdict.failure());
    Step step =
        unhealthy == null
            ? removeAfterJobs(ledger)
            : gates.early(
                ledger, removals.deletions(), unhealthy, early -> remove(early, unhealthy));
    return step.waiting(verdict.waits());
  }

  /** A Job of this revision that went unseen is not run again, but is not known to have worked. */
  private Step removeAfterJobs(Ledger ledger) {
    List<ObjectId> unseen =
        writes.removedJobs().keySet().stream()
            .filter(id ->
                ledger.inventory().state(id) == Inventory.State.ADDED
                    && seen.of(id).live() == null
                    && !past.removedJobs().containsKey(id))
            .sorted()
            .toList();
    String why =
        "Deletions are held, as "
            + ObjectId.list(unseen)
            + " was removed before Kiln saw how it ended.";
    return unseen.isEmpty()
        ? remove(ledger, null)
        : gates.early(
            ledger,
            removals.deletions(),
            Failure.permanent(Reason.PRUNE_HELD, why),
            approved -> remove(approved, null));
  }

  private Step remove(Ledger ledger, @Nullable Failure unhealthy) {
    var teardown = new Teardown(removals, policy, past, now);
    return gates.dependents(
        ledger,
        removals.deletions(),
        approved ->
            teardown
                .next(approved, removals.requests())
                .or(() -> teardown.failure().map(failure -> Step.notReady(approved, failure)))
                .orElseGet(() -> finish(approved, unhealthy)));
  }

  /** Ends the approval, so that it covers nothing that becomes possible later. */
  private Step finish(Ledger ledger, @Nullable Failure unhealthy) {
    Ledger finished =
        ledger.with(ledger.inventory().completed(), Map.of()).with(ledger.approval().ended());
    if (unhealthy != null) {
      return Step.notReady(finished, unhealthy);
    }
    int offered = removals.handovers().size();
    String message =
        "Applied %s of %s.%s%s"
            .formatted(
                ObjectId.count(desired.targets().size() - writes.paused().size()),
                desired.revision(),
                writes.paused().isEmpty()
                    ? ""
                    : " Not applied, as paused: " + ObjectId.list(writes.paused()) + ".",
                offered == 0
                    ? ""
                    : " Keeping " + ObjectId.count(offered) + " for another source to take over.");
    return rollout.finish(finished, message);
  }

  /**
   * There is no plan to approve for an earlier revision, so nothing is replaced that would need
   * one.
   */
  private Step correctDrift(Ledger ledger) {
    List<Change> possible =
        writes.possible().stream()
            .filter(change -> change.drift() && Protection.takesAlong(seen, change.id()) == null)
            .toList();
    if (!possible.isEmpty()) {
      return gates.dependents(
          ledger,
          Change.only(Action.REPLACE, possible),
          _ -> Step.act(ledger, Stages.forWriting(possible)));
    }
    return writes.uncorrectable().isEmpty()
        ? Step.stop(ledger, new Outcome.Unchanged())
        : Step.notReady(ledger, Failure.first(writes.uncorrectable()));
  }

  private List<Failure> conflicts(Writes among) {
    List<Failure> failures = new ArrayList<>();
    among
        .conflicts()
        .forEach((id, owner) ->
            failures.add(
                Objects.requireNonNull(desired.targets().get(id))
                    .failure(
                        Reason.OWNERSHIP_CONFLICT,
                        seen.of(id).finding() instanceof Sighting.HeldBy(_, boolean unreachable)
                                && unreachable
                            ? "it is owned by "
                                + Owner.describe(owner)
                                + ", a source of another management cluster"
                            : "it is owned by "
                                + owner
                                + ", and is taken over when that source lets go of it",
                        false)));
    return failures;
  }

  private List<Failure> removalFailures() {
    return removals.refused().values().stream().map(Sighting.Refused::failure).toList();
  }
}
