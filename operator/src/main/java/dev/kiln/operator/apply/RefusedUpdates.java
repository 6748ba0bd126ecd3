package dev.kiln.operator.apply;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.FrozenFields;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.FieldSets;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.Difference;
import dev.kiln.operator.plan.Step;
import dev.kiln.operator.plan.Target;
import java.util.List;
import java.util.Set;

/**
 * An update may be refused for what the live object has, though the rendered one is valid: an
 * immutable field, or a stray one.
 */
final class RefusedUpdates {
  private final Actor actor;
  private final Discovery discovery;
  private final SourceFacts facts;

  RefusedUpdates(Actor actor, Discovery discovery, SourceFacts facts) {
    this.discovery = discovery;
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
    List<String> immutable = immutableFields(target, refusal.refusal());
    if (!immutable.isEmpty()) {
      String why = target.whyNotRecreate(live);
      if (why != null) {
        return new Step.Blocked(
            target, target.failure(Reason.APPLY_FAILED, refusal.getMessage() + "; " + why, true));
      }
    } else if (!refusal.is(Refusal.OfObject.class) || strays.isEmpty()) {
      throw refusal;
    }
    checkAsNew(target, body);
    facts.compared(target, live, body);
    return !immutable.isEmpty()
        ? new Step.Write(
            target, Action.RECREATE, observed, new Difference(immutable, Set.of(), false), drift)
        : new Step.Write(
            target,
            Action.UPDATE,
            observed,
            new Difference(FieldSets.paths(strays), fields.rivals(fields), true),
            drift);
  }

  private List<String> immutableFields(Target target, Refusal refusal) {
    if (refusal instanceof Refusal.Immutable(List<String> fields)) {
      return fields;
    } else if (refusal instanceof Refusal.Invalid(List<Refusal.Cause> causes)
        && !causes.isEmpty()
        && target.id().group().contains(".")) {
      try {
        String version = target.resource().apiVersion().replaceFirst(".*/", "");
        return FrozenFields.among(causes, discovery.definition(target.resource()), version);
      } catch (ApiException e) {
        // Someone who runs `kiln diff` may not be allowed to read CRDs.
        if (!e.is(Refusal.Forbidden.class)) {
          throw e;
        }
      }
    }
    return List.of();
  }

  /** The API server validates and admits a new object before it finds that the name is taken. */
  private void checkAsNew(Target target, ObjectNode body) {
    try {
      actor.server().create(target.resource().collection(target.id().namespace()), body, true);
    } catch (ApiException e) {
      if (!e.is(Refusal.Conflict.class) && !e.is(Refusal.Allocated.class)) {
        throw e;
      }
    }
  }
}
