package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.act.Actor;
import dev.kiln.operator.cluster.Account;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.observe.Dependents;
import dev.kiln.operator.observe.Observer;
import dev.kiln.operator.observe.Owners;
import dev.kiln.operator.plan.Change;
import dev.kiln.operator.plan.ChangeSet;
import dev.kiln.operator.plan.Claims;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Observation;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.plan.Planner;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.Progress;
import dev.kiln.operator.plan.Stages;
import dev.kiln.operator.plan.Target;
import dev.kiln.operator.plan.Waves;
import dev.kiln.operator.report.Meters;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Brings a source's objects towards what is desired: it observes, decides and acts until the
 * planner has nothing left that can be done now.
 */
final class Rounds {
  /** Only objects that keep changing under a write take more rounds than a wave has stages. */
  private static final int MAX_ROUNDS = 40;

  /** Hears of what has to be stored or told. */
  interface Journal {
    /** Returns the ledger as it is stored, and only once the changes may be made. */
    Ledger before(ChangeSet changes, List<Change> next);

    void after(Progress progress);
  }

  /** The last decision, with its outcome, and what it was based on. */
  record End(ChangeSet changes, Outcome outcome, Observation seen) {}

  private final InstantSource clock;
  private final Cluster cluster;
  private final ApiServer home;
  private final Watches watches;
  private final Meters meters;
  private final Observer observer;
  private final Actor actor;
  private final Dependents dependents;

  Rounds(
      InstantSource clock,
      Cluster cluster,
      Discovery discovery,
      Watches watches,
      Meters meters,
      ApiServer home) {
    this.clock = clock;
    this.home = home;
    this.cluster = cluster;
    this.watches = watches;
    this.meters = meters;
    observer = new Observer(cluster, discovery, watches::state);
    actor = new Actor(cluster, discovery);
    dependents = new Dependents(cluster, discovery);
  }

  End run(
      KclSource source,
      Account account,
      Desired desired,
      Ledger stored,
      Function<Ledger, Claims> others,
      Policy policy,
      Observer.Depth depth,
      Memory memory,
      Journal journal) {
    Ledger ledger = stored;
    Observation seen = observer.recall(desired, ledger, policy, memory.baseline);
    Claims claims = others.apply(ledger);
    List<Target> targets = worthObserving(desired, ledger, claims);
    meters.cache(
        "objects", seen.objects().size(), Math.max(0, targets.size() - seen.objects().size()));
    for (int round = 1, ofWave = 1; ; round++, ofWave++) {
      List<Target> due = round == 1 ? targets : worthObserving(desired, ledger, claims);
      Observation known = seen;
      Ledger before = ledger;
      Supplier<Observation> observe =
          () ->
              observer.observe(
                  account,
                  new Owners(home, source.statusOrEmpty().cluster(), (_, _) -> false),
                  desired,
                  due,
                  before,
                  known,
                  depth);
      seen = round == 1 ? meters.time("check", observe) : observe.get();
      Instant now = clock.instant();
      ChangeSet changes =
          Planner.decide(desired, seen, ledger, claims, policy, memory.past(now), now);
      ledger = changes.ledger();
      memory.startTimers(changes.waits().timers(), now);
      ChangeSet.Next next =
          ofWave < MAX_ROUNDS
              ? changes.next()
              : new ChangeSet.Stop(
                  Outcome.progressing("Objects keep changing while they are applied."));
      Observation basis = seen;
      switch (next) {
        case ChangeSet.Stop(Outcome outcome) -> {
          memory.baseline.remember(desired, seen, ledger, policy);
          return new End(changes, outcome, seen);
        }
        case ChangeSet.ReadHealth(List<Target> judged) ->
            seen =
                seen.withHealth(
                    meters.time(
                        "health",
                        () ->
                            memory
                                .health(policy.spec())
                                .read(
                                    cluster,
                                    account,
                                    watches,
                                    judged,
                                    basis,
                                    memory.baseline.inherited())));
        case ChangeSet.CheckWave() -> {
          seen = seen.atWave(desired.waves(), ledger.releases().wave());
          memory.restartHealthTimer();
          ofWave = 0;
        }
        case ChangeSet.ReadDependents(List<Change> deletions) ->
            seen = seen.withDependents(dependents.of(policy.owner(), deletions));
        case ChangeSet.Act(List<List<Change>> stages) -> {
          ledger = journal.before(changes, stages.stream().flatMap(List::stream).toList());
          seen = seen.after(act(account, stages, memory, journal));
          // Writing may have taken long enough for another source to claim something.
          claims = others.apply(ledger).withoutDependency();
        }
      }
    }
  }

  private List<Target> worthObserving(Desired desired, Ledger ledger, Claims claims) {
    int wave = ledger.releases().waveOf(desired);
    if (claims.dependency() != null || desired.lacksPlaces(wave)) {
      return List.of();
    }
    return desired.upTo(ledger.releases().hasBegun(desired) ? wave : Waves.ALL).stream()
        .filter(target ->
            desired.isWhole()
                || ledger.hasApplied(
                    desired, target, watches.state(target.id()).known(target.id())))
        .toList();
  }

  private Progress act(Account account, List<List<Change>> stages, Memory memory, Journal journal) {
    List<Change> next = stages.stream().flatMap(List::stream).toList();

    memory.baseline.forget(Change.ids(next));
    // A Job that is made again is another, whatever became of the last.
    next.forEach(change -> memory.removedJobs.remove(change.id()));
    Progress progress =
        meters.time(
            next.getFirst().target() == null ? "prune" : "apply", () -> actor.act(account, stages));
    Instant now = clock.instant();
    for (Change change : progress.done()) {
      meters.changed(change.action(), change.drift());
      if (change.drift()) {
        memory.contests.corrected(change.id(), change.difference().managers(), now);
      }
      if (Stages.isPrerequisite(change.id())) {
        memory.prerequisiteWritten = now;
      }
    }
    journal.after(progress);
    return progress;
  }
}
