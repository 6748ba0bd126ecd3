package dev.kiln.operator.reconcile;

import dev.kiln.crds.Durations;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.cluster.WatchState;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.observe.Targets;
import dev.kiln.operator.plan.Claims;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.DriftReport;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.Proofs;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Target;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.prepare.Renders;
import dev.kiln.operator.render.Remotes;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.wake.Topic;
import java.time.InstantSource;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Watches a source's objects, and keeps them as last applied while no newer render can be. */
record DriftGuard(
    InstantSource clock,
    Discovery discovery,
    Tenants tenants,
    Watches watches,
    Renders renders,
    Rounds rounds) {
  /** Starts the watches that some objects need, all at once, and waits for their first lists. */
  Map<Watches.Scope, Watch> watch(Subject subject, Collection<Target> targets) {
    Map<ObjectId, Resource> objects = new LinkedHashMap<>();
    targets.forEach(target -> objects.put(target.id(), target.resource()));
    return watch(subject, objects);
  }

  private Map<Watches.Scope, Watch> watch(Subject subject, Map<ObjectId, Resource> objects) {
    Map<Watches.Scope, Watch> started = new LinkedHashMap<>();
    objects.forEach((id, resource) -> {
      if (!started.containsKey(watches.scope(id))) {
        // Starting a watch may narrow its scope.
        Watch watch = watches.ensure(resource, id);
        started.put(watches.scope(id), watch);
      }
    });
    started.forEach((scope, watch) -> {
      subject.wakeups().on(new Topic.AppliedWatch(scope));
      watch.awaitState();
    });
    return started;
  }

  /** What the watches show of a source's objects, beside the proofs of an earlier process. */
  enum Evidence {
    UNCHANGED,
    CHANGED,
    NONE
  }

  /** Compares with no render and no read. A later change to one of the objects wakes the source. */
  Evidence sinceProofs(Subject subject, Ledger ledger) {
    Proofs proofs = subject.memory().baseline.inherited();
    List<ObjectId> ids = ledger.inventory().objects();
    Map<ObjectId, Resource> proven = new LinkedHashMap<>();
    Map<Watches.Scope, Optional<Resource>> kinds = new HashMap<>();
    for (ObjectId id : ids) {
      if (proofs.has(id)) {
        kinds
            .computeIfAbsent(watches.scope(id), _ -> discovery.find(id))
            .ifPresent(resource -> proven.put(id, resource));
      }
    }
    watch(subject, proven);
    List<ObjectId> watched =
        proven.keySet().stream()
            .filter(id -> watches.state(id) instanceof WatchState.Current)
            .toList();
    if (watched.stream().anyMatch(id -> !proofs.holdFor(id, watches.state(id).known(id)))) {
      return Evidence.CHANGED;
    }
    return !watched.isEmpty() && watched.size() == ids.size() ? Evidence.UNCHANGED : Evidence.NONE;
  }

  /** Returns the drift that is left, or else says which objects could drift unseen. */
  @Nullable DriftReport drift(Subject subject, Desired desired, Rounds.End end) {
    DriftReport found = end.changes().drift();
    Inventory inventory = end.changes().ledger().inventory();
    Map<Watches.Scope, String> problems = new LinkedHashMap<>();
    // A kind whose CRD has just been written can be watched only now.
    watch(
            subject,
            desired.targets().values().stream()
                .filter(target -> inventory.holds(target.id()))
                .toList())
        .forEach(
            (scope, watch) -> watch.state().problem().ifPresent(why -> problems.put(scope, why)));
    KclSourceSpec spec = subject.source().getSpec();
    boolean remote = spec.kubeConfig() != null;
    if (remote && !problems.isEmpty()) {
      subject.wakeups().by(clock.instant().plus(Durations.parse(spec.interval())));
    }
    boolean quiet = found == null || found.equals(DriftReport.IN_SYNC);
    return quiet
            && !problems.isEmpty()
            && subject.source().getSpec().drift() != KclSourceSpec.Drift.IGNORE
        ? DriftReport.notWatched(
            List.copyOf(problems.keySet()),
            problems.values().iterator().next(),
            remote ? "at each interval (" + spec.interval() + ")" : "every 30 seconds")
        : found;
  }

  /** Corrects drift towards the last applied render, while a newer one cannot be applied. */
  void correctDrift(Subject subject, Ledger ledger, @Nullable Render applied) {
    KclSource source = subject.source();
    if (applied == null || source.getSpec().drift() == KclSourceSpec.Drift.IGNORE) {
      return;
    }
    subject.recorder().hide(applied.redactor());
    boolean failed;
    try {
      Desired desired =
          Targets.of(
              applied,
              subject.memory().anchor.sealFor(source, applied),
              Desired.Purpose.CORRECT_DRIFT,
              discovery);
      watch(subject, desired.targets().values());
      Rounds.End end =
          rounds.run(
              source,
              subject.account(),
              desired,
              ledger,
              _ -> Claims.NONE,
              Policy.of(source),
              subject.depth(),
              subject.memory(),
              subject
                  .recorder()
                  .journal(desired, new Publications(source, List.of()), same -> same));
      subject.wakeups().add(end.changes().waits());
      subject
          .recorder()
          .note(report ->
              report.seeing(
                  drift(subject, desired, end),
                  Stream.concat(report.paused().stream(), end.changes().paused().stream())
                      .distinct()
                      .toList(),
                  report.warnings()));
      failed = end.outcome() instanceof Outcome.NotReady;
    } catch (FailureException | ApiException e) {
      // The status says why the revision is not applied, which matters more.
      failed = true;
    }
    if (failed) {
      tenants.forget(source.getMetadata().getNamespace());
      subject.wakeups().by(clock.instant().plus(subject.memory().backoff.next(clock.instant())));
    }
  }

  /**
   * After a restart, the last applied render is read from its stored copy. Without one, it is made
   * again from its revision and the present spec.
   */
  @Nullable Render lastApplied(Subject subject, Ledger ledger) {
    KclSource source = subject.source();
    Memory memory = subject.memory();
    if (memory.applied != null
        || ledger.appliedDigest() == null
        || source.getSpec().drift() == KclSourceSpec.Drift.IGNORE) {
      return memory.applied;
    }
    String why;
    try {
      memory.applied = stored(subject, ledger.releases());
      return memory.applied;
    } catch (FailureException e) {
      why = ledger.releases().applied() == 0 ? "it is not stored" : e.failure().message();
    }
    String revision = ledger.appliedRevision();
    if (revision != null && Remotes.repository(source.getSpec().source()).isPresent()) {
      Optional<RenderResult> result = renders.pinned(source, revision);
      memory.applied =
          result
              .map(RenderResult::render)
              .filter(render -> memory.anchor.matches(ledger.appliedDigest(), render))
              .orElse(null);
      if (memory.applied != null) {
        renders.unpin(source.key());
      }
      if (memory.applied != null || result.isEmpty()) {
        return memory.applied;
      }
    }
    DriftReport lost = DriftReport.renderLost(why);
    subject.recorder().note(report -> report.seeing(lost, report.paused(), report.warnings()));
    return null;
  }

  /**
   * A release that is not the newest may have been applied by a rollback, and holds old
   * credentials.
   */
  private static Render stored(Subject subject, Releases releases) {
    Render render = subject.memory().shelf.load(subject.source(), releases, releases.applied());
    return releases.applied() == releases.newest() ? render : render.keepingLiveSecrets(false);
  }
}
