package dev.kiln.operator.apply;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.Step;
import dev.kiln.operator.plan.Target;
import java.util.List;

/**
 * Carries out writes. Each has a precondition, so it never hits an object that was not inspected.
 */
public final class Writer {
  private static final int ATTEMPTS = 8;

  private final Actor actor;

  public Writer(Actor actor) {
    this.actor = actor;
  }

  /** Returns {@link Step.Current} with the written object, or else {@link Step.Blocked}. */
  public Step write(Step.Write step) {
    Target target = step.target();
    Observed inspected = step.live();
    try {
      if (inspected != null && step.action() == Action.UPDATE) {
        boolean leftAlone = inspected.paused() || target.manifest().applyMode() != ApplyMode.ALWAYS;
        return leftAlone ? protect(target, inspected) : update(step, inspected);
      } else if (inspected != null) {
        Observed now = Observed.of(actor.server().get(target.path()).orElseGet(Json::object));
        if (now.fingerprint() != inspected.fingerprint()) {
          return Refusals.changed(target);
        }
        actor.server().delete(target.path(), Pruner.preconditions(now));
      }
      return apply(target, target.creation(actor.key()));
    } catch (ApiException e) {
      if (e.is(Refusal.NoAnswer.class)) {
        throw e;
      }
      return Refusals.blocked(target, e);
    }
  }

  /** Writes {@code kiln.dev/prune} and nothing else. */
  private Step protect(Target target, Observed inspected) {
    ObjectNode patch = require(Json.object(), "uid", inspected.uid());
    patch.withObject("/metadata/annotations").put(Names.PRUNE, target.prune());
    return new Step.Current(
        target, Observed.of(actor.server().mergePatch(target.path(), patch)), false);
  }

  private Step update(Step.Write step, Observed inspected) {
    Target target = step.target();
    List<String> ignored = target.manifest().ignoredPaths();
    if (inspected.owner().equals(actor.key())
        && !step.difference().strays()
        && ignored.isEmpty()
        && !inspected.consents()
        && !target.consents()) {
      return apply(target, require(target.body(actor.key()), "uid", inspected.uid()));
    }
    for (int attempt = 1; ; attempt++) {
      ObjectNode live = actor.server().get(target.path()).orElseGet(Json::object);
      Observed now = Observed.of(live);
      if (!now.uid().equals(inspected.uid())
          || !now.owner().equals(inspected.owner())
          || now.paused()) {
        return Refusals.changed(target);
      }
      try {
        live = withdrawConsent(target, live);
        var fields = new ManagedFields(live, ignored, now.owner().isEmpty());
        if (!fields.strays().isEmpty()) {
          live =
              actor
                  .server()
                  .replace(
                      target.path(),
                      Json.metadata(live, "resourceVersion"),
                      "/metadata/managedFields",
                      fields.withStraysTaken());
        }
        return apply(
            target,
            require(
                target.update(actor.key(), live),
                "resourceVersion",
                Json.metadata(live, "resourceVersion")));
      } catch (ApiException e) {
        if (!e.is(Refusal.Conflict.class) || attempt == ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  /** This comes before the apply, after which nothing would tell that the consent was Kiln's. */
  private ObjectNode withdrawConsent(Target target, ObjectNode live) {
    List<String> withdrawn = target.withdrawn(live);
    if (withdrawn.isEmpty()) {
      return live;
    }
    ObjectNode patch =
        require(Json.object(), "resourceVersion", Json.metadata(live, "resourceVersion"));
    withdrawn.forEach(patch.withObject("/metadata/annotations")::putNull);
    return actor.server().mergePatch(target.path(), patch);
  }

  private static ObjectNode require(ObjectNode body, String field, String value) {
    body.withObjectProperty("metadata").put(field, value);
    return body;
  }

  private Step apply(Target target, ObjectNode body) {
    return new Step.Current(
        target, Observed.of(actor.server().apply(target.path(), body, false)), false);
  }
}
