package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Plans;
import dev.kiln.operator.plan.PrunePolicy;
import dev.kiln.operator.plan.Removal;
import dev.kiln.operator.plan.Step;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.status.Outcome;
import java.util.List;
import java.util.Optional;

/**
 * Holds back what needs a person: any change under {@code approval: Manual}, and doubtful
 * deletions.
 */
final class ApprovalGate {
  private final ReconcilePass pass;
  private final Render render;
  private boolean approved;

  ApprovalGate(ReconcilePass pass, Render render) {
    this.pass = pass;
    this.render = render;
    approved = render.digest().equals(pass.found.lastApprovedDigest());
  }

  /** Tells whether the status has an approval of other objects, which has to end before a write. */
  boolean hasOutdatedApproval() {
    return !approved && pass.found.lastApprovedDigest() != null;
  }

  /** Returns why nothing may be written yet, or nothing if the revision may go ahead. */
  Optional<Outcome> checkChanges(List<Step> steps, PruneStage pruning) {
    if (approved || pass.spec.approval() == KclSourceSpec.Approval.AUTOMATIC) {
      return Optional.empty();
    } else if (pruning.waiting().isPresent()) {
      return pruning.waiting();
    }
    // What was applied, and went with its Namespace or CRD, is drift.
    boolean appliedBefore = pass.wasApplied(render);
    List<Step> changes =
        steps.stream()
            .filter(step ->
                !(appliedBefore
                    && step instanceof Step.Deferred
                    && pass.inventory().holds(step.target().id())))
            .toList();
    KclSourceStatus.Plan plan = plan(changes, pruning);
    return plan.changes().isEmpty() || takeApproval(plan)
        ? Optional.empty()
        : Optional.of(
            new Outcome.Held(
                Reason.AWAITING_APPROVAL,
                "The plan has " + plan.summary() + ". " + howToApprove(plan),
                plan));
  }

  /** Returns why the deletions are held, or nothing if they may go ahead. */
  Optional<Outcome> checkDeletions(PruneStage pruning) {
    List<ObjectId> deletions =
        Removal.only(Removal.Delete.class, pruning.removals()).stream().map(Removal::id).toList();
    int nested = pass.others.countNested(deletions);
    List<ObjectId> owned =
        pass.inventory().objects().stream()
            .filter(id -> pass.inventory().state(id) == Inventory.State.OWNED)
            .toList();
    Optional<String> hold =
        PrunePolicy.hold(
                deletions.size() + nested,
                owned.size() + (nested == 0 ? 0 : pass.others.countNested(owned)),
                render.manifests().isEmpty(),
                pass.spec.maxPrune())
            .or(() -> deletions.isEmpty() ? Optional.empty() : pruning.doubt());
    if (hold.isPresent() && !approved) {
      KclSourceStatus.Plan plan = plan(List.of(), pruning);
      if (!takeApproval(plan)) {
        return Optional.of(
            new Outcome.Held(
                Reason.PRUNE_HELD,
                "Deleting %s is held, as %s. %s To be deleted: %s"
                    .formatted(
                        ObjectId.count(deletions.size())
                            + (nested == 0 ? "" : " and " + nested + " of nested sources"),
                        hold.get(),
                        howToApprove(plan),
                        ObjectId.list(deletions)),
                plan));
      }
    }
    return Optional.empty();
  }

  private KclSourceStatus.Plan plan(List<Step> steps, PruneStage pruning) {
    return Plans.of(pass.source, render.revision(), render.digest(), steps, pruning.removals());
  }

  /** The approval is stored as used before anything is done with it. */
  private boolean takeApproval(KclSourceStatus.Plan plan) {
    if (plan.id().equals(pass.source.annotation(Names.APPROVED))) {
      approved = true;
      pass.draft.approved(plan.id(), render.digest());
      pass.save(Outcome.progressing("Carrying out the approved plan " + plan.id() + "."));
    }
    return approved;
  }

  private static String howToApprove(KclSourceStatus.Plan plan) {
    return "To go ahead, run `kiln approve` or set the annotation "
        + Names.APPROVED
        + "="
        + plan.id()
        + ".";
  }
}
