package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSourceSpec.Drift;
import dev.kiln.crds.Reason;
import dev.kiln.operator.apply.Inspector;
import dev.kiln.operator.apply.Rollout;
import dev.kiln.operator.apply.Writer;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.Difference;
import dev.kiln.operator.plan.Step;
import dev.kiln.operator.plan.Target;
import dev.kiln.operator.status.DriftReport;
import dev.kiln.operator.wake.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Brings objects to a render, looking only at those that changed, and as {@code spec.drift} allows.
 */
final class ApplyStage {
  private final ReconcilePass pass;
  private final boolean appliedBefore;
  private final Inventory inventory;
  private final Watches watches;
  private final Drift drift;
  private final boolean resync;
  private final Inspector inspector;
  private final DriftHandler driftHandler;
  private List<Target> inspected = List.of();

  ApplyStage(ReconcilePass pass, boolean appliedBefore) {
    this.pass = pass;
    this.appliedBefore = appliedBefore;
    inventory = pass.inventory();
    watches = pass.services.applied;
    drift = pass.spec.drift();
    resync = Instant.now().isAfter(pass.state.nextResync);
    inspector =
        new Inspector(
            pass.actor, pass.services.discovery, new PassFacts(pass, appliedBefore, resync));
    driftHandler = new DriftHandler(pass);
  }

  /** Returns a step for each object that is not known to be as it should be. */
  List<Step> inspect(List<Target> targets) {
    inspected = targets;
    watch(targets);

    List<Target> changed = targets.stream().filter(target -> !isUnchanged(target)).toList();
    pass.services.meters.cache("objects", targets.size() - changed.size(), changed.size());
    changed.forEach(driftHandler::beforeRead);
    List<Step> steps =
        inspector.inspect(changed).stream()
            .map(step ->
                step instanceof Step.Deferred
                        && appliedBefore
                        && drift != Drift.CORRECT
                        && inventory.holds(step.target().id())
                    ? new Step.Write(step.target(), Action.CREATE, null, Difference.NONE, true)
                    : step)
            .toList();
    steps.forEach(this::note);
    return steps;
  }

  /** Starts the watches that some objects need, all at once, and waits for their first lists. */
  private void watch(List<Target> targets) {
    Map<Watches.Scope, Watch> started = new HashMap<>();
    for (Target target : targets) {
      started.computeIfAbsent(
          watches.scope(target.id()),
          scope -> {
            pass.await(new Topic.AppliedWatch(scope));
            return watches.ensure(target.resource(), target.id());
          });
    }
    started.values().forEach(Watch::awaitState);
  }

  /** Says which objects could change unseen. A kind's CRD may just have been written. */
  private void reportUnwatched() {
    List<Target> held =
        inspected.stream().filter(target -> pass.inventory().holds(target.id())).toList();
    watch(held);
    Map<Watches.Scope, String> problems = new LinkedHashMap<>();
    held.forEach(target ->
        watches
            .state(target.id())
            .problem()
            .ifPresent(why -> problems.putIfAbsent(watches.scope(target.id()), why)));
    if (!problems.isEmpty() && drift != Drift.IGNORE) {
      driftHandler.unwatched(
          DriftReport.notWatched(
              List.copyOf(problems.keySet()), problems.values().iterator().next()));
    }
  }

  private boolean isUnchanged(Target target) {
    Observed now = watches.known(target.id());
    if (now == null || !inventory.holds(target.id())) {
      return false;
    } else if (drift == Drift.IGNORE) {
      return now.owner().equals(pass.source.key())
          && now.digest().equals(target.manifest().digest());
    }
    return !resync && driftHandler.recall(target, now);
  }

  private void note(Step step) {
    Target target = step.target();
    if (step instanceof Step.Current current && current.unguarded()) {
      driftHandler.follow(target, current.live(), null);
    } else if (step instanceof Step.Current current) {
      settle(target, current.live());
    } else if (step instanceof Step.Skip(_, Observed live)
        && live != null
        && live.owner().equals(pass.source.key())) {
      settle(target, live);
    } else if (step instanceof Step.Conflict) {
      pass.await(new Topic.Drifted(target.id()));
    }
  }

  private void settle(Target target, Observed live) {

    pass.state.baseline.settle(target, live);
  }

  /** Carries out inspected steps, and returns how each ended. */
  List<Step> write(List<Step> steps) {
    return write(steps, write -> !write.drift() || driftHandler.corrects(write));
  }

  private List<Step> write(List<Step> steps, Predicate<Step.Write> allowed) {
    Queue<Step.Write> written = new ConcurrentLinkedQueue<>();
    List<Step> ended =
        new Rollout(
                inspector,
                new Writer(pass.actor),
                allowed,
                (write, result) -> {
                  settle(write.target(), result.live());
                  written.add(write);
                })
            .run(steps);
    Step.only(Step.Conflict.class, ended).forEach(this::note);
    if (resync) {
      Duration interval = pass.services.settings.resync();
      pass.state.nextResync =
          Instant.now()
              .plus(interval)
              .plusMillis(ThreadLocalRandom.current().nextLong(interval.toMillis() / 4 + 1));
    }
    written.forEach(write -> pass.services.meters.changed(write.action(), write.drift()));
    reportUnwatched();
    driftHandler.report(written);
    return ended;
  }

  /** Corrects drift, and leaves alone what a later render has changed or cannot be corrected. */
  void mend(List<Target> targets) {
    List<Step> steps =
        inspect(
            targets.stream()
                .filter(target -> inventory.holds(target.id()) && !hasMovedOn(target))
                .toList());
    List<Step> ended =
        write(
            steps.stream().filter(step -> !(step instanceof Step.Blocked)).toList(),
            write -> write.drift() && driftHandler.corrects(write));
    List<Step.Blocked> blocked =
        Step.only(Step.Blocked.class, Stream.concat(steps.stream(), ended.stream()).toList());
    if (blocked.stream().anyMatch(step -> step.failure().reason() == Reason.FORBIDDEN)) {
      pass.doubtAccount();
    }
    if (!blocked.isEmpty()) {
      pass.retryLater();
    }
  }

  private boolean hasMovedOn(Target target) {
    Observed now = watches.known(target.id());
    return now != null
        && !now.digest().isEmpty()
        && !now.digest().equals(target.manifest().digest());
  }
}
