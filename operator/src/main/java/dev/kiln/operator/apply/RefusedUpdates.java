package dev.kiln.operator.apply;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.FieldSets;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.Difference;
import dev.kiln.operator.plan.Step;
import dev.kiln.operator.plan.Target;
import java.util.Set;

/**
 * An update may be refused for what the live object has, though the rendered one is valid: an
 * immutable field, or a stray one.
 */
final class RefusedUpdates {
  private final Actor actor;
  private final SourceFacts facts;

  RefusedUpdates(Actor actor, SourceFacts facts) {
    this.actor = actor;
    this.facts = facts;
  }

  /** Returns the step that gets past a refusal, or says why none may. Any other is thrown again. */
  Step inspect(Target target, ObjectNode live, boolean drift, ApiException refusal) {
    Observed observed = Observed.of(live);
    ObjectNode body = target.body(actor.key());
    var fields =
        new ManagedFields(live, target.manifest().ignoredPaths(), observed.owner().isEmpty());
    ObjectNode strays = fields.strays();
    if (refusal.isImmutable()) {
      String why = target.whyNotRecreate(live);
      if (why != null) {
        return new Step.Blocked(
            target, target.failure(Reason.APPLY_FAILED, refusal.getMessage() + "; " + why, true));
      }
    } else if (!refusal.isInvalid() || strays.isEmpty()) {
      throw refusal;
    }
    checkAsNew(target, body);
    facts.compared(target, live, body);
    return refusal.isImmutable()
        ? new Step.Write(
            target,
            Action.RECREATE,
            observed,
            new Difference(refusal.fields(), Set.of(), false),
            drift)
        : new Step.Write(
            target,
            Action.UPDATE,
            observed,
            new Difference(FieldSets.paths(strays), fields.rivals(fields), true),
            drift);
  }

  /** The API server validates and admits a new object before it finds that the name is taken. */
  private void checkAsNew(Target target, ObjectNode body) {
    try {
      actor.server().create(target.resource().collection(target.id().namespace()), body, true);
    } catch (ApiException e) {
      if (!e.isConflict() && !e.isOnlyAllocated()) {
        throw e;
      }
    }
  }
}
