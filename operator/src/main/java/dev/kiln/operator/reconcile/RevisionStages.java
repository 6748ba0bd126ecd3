package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.operator.apply.Targets;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.plan.PrunePolicy;
import dev.kiln.operator.plan.Step;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.status.Outcome;
import dev.kiln.operator.status.ServerWarnings;
import dev.kiln.operator.wake.Topic;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Takes one render through the stages: dependencies, dry run, approval, record, write, prune,
 * health.
 */
final class RevisionStages {
  private final ReconcilePass pass;
  private final RenderResult result;
  private final Render render;
  private final ApprovalGate approval;
  private boolean applied;

  RevisionStages(ReconcilePass pass, RenderResult result, Render render) {
    this.pass = pass;
    this.result = result;
    this.render = render;
    approval = new ApprovalGate(pass, render);
  }

  /** Tells whether {@link #run} has brought every object that it may write to this render. */
  boolean isApplied() {
    return applied;
  }

  Outcome run() {
    Optional<Outcome> stop = new DependencyGate(pass).check(result, render);
    if (stop.isPresent()) {
      return stop.get();
    }
    if (!pass.wasReady()) {
      // An account that is missing has to show now, though no object may need it until it drifts.
      var _ = pass.actor.server();
    }
    Targets targets = Targets.of(render, pass.services.discovery);
    if (!targets.failures().isEmpty()) {
      pass.await(new Topic.Kinds());
      return new Outcome.NotReady(Failure.first(targets.failures()));
    }

    var applying = new ApplyStage(pass, pass.wasApplied(render));
    List<Step> inspected =
        pass.services.meters.time("check", () -> applying.inspect(targets.all()));
    noteWarnings(targets);
    stop = blocked(inspected);
    if (stop.isPresent()) {
      return stop.get();
    }
    var pruning =
        new PruneStage(
            pass,
            PrunePolicy.forRevision(pass.source, targets.all()),
            targets.ids(),
            result.revision(),
            result.since());
    stop = approval.checkChanges(inspected, pruning);
    if (stop.isPresent()) {
      return stop.get();
    }

    record(inspected);
    List<Step> ended = pass.services.meters.time("apply", () -> applying.write(inspected));
    pass.inventory(inventoryWith(ended));
    noteWarnings(targets);
    return blocked(ended).orElseGet(() -> finish(ended, targets, pruning));
  }

  private void noteWarnings(Targets targets) {
    if (!pass.state.warnings.isEmpty()) {
      pass.state.warnings.keySet().retainAll(targets.ids());
    }
    pass.draft.serverWarnings(ServerWarnings.of(targets.all(), pass.state.warnings));
  }

  private Outcome finish(List<Step> ended, Targets targets, PruneStage pruning) {
    List<Failure> conflicts =
        Step.only(Step.Conflict.class, ended).stream()
            .map(conflict ->
                conflict
                    .target()
                    .failure(
                        Reason.OWNERSHIP_CONFLICT,
                        "it is owned by "
                            + conflict.owner()
                            + ", and is taken over when that source lets go of it",
                        false))
            .toList();
    applied = true;
    pass.state.applied = render;
    pass.state.baseline.retain(targets.ids()::contains);
    pass.draft.applied(
        conflicts.isEmpty() ? render.revision() : pass.found.lastAppliedRevision(),
        render.digest());

    pruning.handOver();
    if (!conflicts.isEmpty()) {
      hurry(Step.only(Step.Conflict.class, ended));
      // What is no longer rendered may be what the contested objects were to replace.
      return new Outcome.NotReady(Failure.first(conflicts));
    }
    Optional<Outcome> unpruned =
        pruning.waiting().or(() -> approval.checkDeletions(pruning)).or(() -> prune(pruning));
    if (unpruned.isPresent()) {
      return unpruned.get();
    }
    pass.draft.carriedOut();
    pass.inventory(pass.inventory().completed());
    return pass.state.health.check(pass, targets.all(), render.digest()).orElseGet(this::succeeded);
  }

  /**
   * An owner in the same repository may have let go in this very commit, and not have polled yet.
   */
  private void hurry(List<Step.Conflict> conflicts) {
    Set<String> owners = conflicts.stream().map(Step.Conflict::owner).collect(Collectors.toSet());
    for (KclSource sibling : pass.others.siblings(pass.source)) {
      if (owners.contains(sibling.key()) && pass.services.settings.takes(sibling)) {
        var _ = pass.services.renderLoops.of(sibling).asNewAs(result.revision(), result.since());
      }
    }
  }

  private static Optional<Outcome> blocked(List<Step> steps) {
    List<Failure> failures =
        Step.only(Step.Blocked.class, steps).stream()
            .map(Step.Blocked::failure)
            .sorted(Comparator.comparing(failure -> failure.reason() == Reason.PROGRESSING))
            .toList();
    return notReady(failures);
  }

  private static Optional<Outcome> notReady(List<Failure> failures) {
    return failures.isEmpty()
        ? Optional.empty()
        : Optional.of(new Outcome.NotReady(Failure.first(failures)));
  }

  /**
   * Stores the old inventory plus the intended objects, so that a crash can orphan none of them.
   */
  private void record(List<Step> steps) {
    boolean grown = pass.inventory(inventoryWith(steps));
    pass.draft.applying(render.digest());
    boolean writes =
        steps.stream()
            .anyMatch(step -> step instanceof Step.Write || step instanceof Step.Deferred);
    if (writes && (grown || approval.hasOutdatedApproval())) {
      pass.save(Outcome.progressing("Applying " + render.revision() + "."));
    }
  }

  private Inventory inventoryWith(List<Step> steps) {
    Inventory inventory = pass.inventory();
    Map<ObjectId, Inventory.State> changes = new HashMap<>();
    List<ObjectId> others = new ArrayList<>();
    for (Step step : steps) {
      ObjectId id = step.target().id();
      if (step instanceof Step.Conflict) {
        changes.put(id, Inventory.State.WANTED);
      } else if (step instanceof Step.Skip(_, Observed live)
          && (live == null || !live.owner().equals(pass.source.key()))) {
        others.addAll(live == null ? List.of() : List.of(id));
      } else if (!inventory.holds(id)) {
        changes.put(id, Inventory.State.ADDED);
      }
    }
    return changes.isEmpty() && others.isEmpty()
        ? inventory
        : inventory.with(changes).without(others);
  }

  private static Optional<Outcome> prune(PruneStage pruning) {
    return notReady(
        pruning.execute().stream()
            .map(refused -> Failure.temporary(Reason.PRUNE_FAILED, refused.message()))
            .toList());
  }

  private Outcome succeeded() {
    int offered = pass.inventory().count(Inventory.State.OFFERED);
    return new Outcome.Succeeded(
        "Applied "
            + ObjectId.count(render.manifests().size())
            + " of "
            + render.revision()
            + "."
            + (offered == 0
                ? ""
                : " Keeping " + ObjectId.count(offered) + " for another source to take over."));
  }
}
