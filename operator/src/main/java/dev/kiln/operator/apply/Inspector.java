package dev.kiln.operator.apply;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.Difference;
import dev.kiln.operator.plan.PrunePolicy;
import dev.kiln.operator.plan.Stages;
import dev.kiln.operator.plan.Step;
import dev.kiln.operator.plan.Target;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds out what objects need, by reads and dry runs. It changes nothing. */
public final class Inspector {
  private final Actor actor;
  private final Discovery discovery;
  private final SourceFacts facts;

  public Inspector(Actor actor, Discovery discovery, SourceFacts facts) {
    this.discovery = discovery;
    this.actor = actor;
    this.facts = facts;
  }

  /** Returns a step for each object. One that another's write may yet make valid is deferred. */
  public List<Step> inspect(List<Target> targets) {
    Map<ObjectId, Step> steps = new HashMap<>();
    Map<Boolean, List<Target>> containers =
        targets.stream().collect(Collectors.partitioningBy(target -> target.id().isContainer()));
    for (boolean first : List.of(true, false)) {
      Threads.map(
              containers.getOrDefault(first, List.of()),
              target -> {
                List<ObjectId> missing =
                    Stages.containers(target).stream()
                        .filter(id ->
                            steps.get(id) instanceof Step.Write write
                                && write.action() == Action.CREATE)
                        .toList();
                return missing.isEmpty()
                    ? inspect(target)
                    : new Step.Deferred(target, Action.CREATE, missing);
              })
          .forEach(step -> steps.put(step.target().id(), step));
    }
    return targets.stream()
        .map(target -> {
          Step step = Objects.requireNonNull(steps.get(target.id()));
          if (!(step instanceof Step.Blocked || step instanceof Step.Deferred)) {
            return step;
          }
          List<ObjectId> pending =
              Stages.prerequisites(target).stream()
                  .filter(id ->
                      steps.get(id) instanceof Step.Write || steps.get(id) instanceof Step.Deferred)
                  .toList();
          return pending.isEmpty()
              ? step
              : new Step.Deferred(
                  target, step instanceof Step.Deferred ? Action.CREATE : foresee(target), pending);
        })
        .toList();
  }

  /** Returns the most that may be done to an object that cannot be checked yet. */
  private Action foresee(Target target) {
    Optional<ObjectNode> live;
    try {
      live = actor.server().get(target.path());
    } catch (ApiException e) {
      if (e.is(Refusal.NoAnswer.class)) {
        throw e;
      }
      live = Optional.empty();
    }
    // A version that is not served yet, or a right that is not granted yet, hides an object.
    if (live.isEmpty() && !facts.holds(target.id())) {
      return Action.CREATE;
    }
    return target.whyNotRecreate(live.orElseGet(Json::object)) == null
        ? Action.RECREATE
        : Action.UPDATE;
  }

  private Step inspect(Target target) {
    ApplyMode mode = target.manifest().applyMode();
    try {
      if (mode == ApplyMode.PAUSED) {
        return (facts.holds(target.id())
                ? actor.server().get(target.path())
                : Optional.<ObjectNode>empty())
            .flatMap(live -> protect(target, live))
            .orElseGet(() -> new Step.Skip(target, null));
      }
      Optional<ObjectNode> live =
          facts.expects(target) ? actor.server().get(target.path()) : Optional.empty();
      if (live.isEmpty()) {
        try {
          checkCreation(target);
          return new Step.Write(
              target,
              Action.CREATE,
              null,
              Difference.NONE,
              facts.appliedBefore() && facts.holds(target.id()));
        } catch (ApiException e) {
          // The refusal may be about an object that exists, and so have another answer.
          live =
              e.is(Refusal.Conflict.class) || e.is(Refusal.OfObject.class)
                  ? actor.server().get(target.path())
                  : Optional.empty();
          if (live.isEmpty()) {
            throw e;
          }
        }
      }
      return inspectLive(target, live.get());
    } catch (ApiException e) {
      if (e.is(Refusal.NoAnswer.class)) {
        throw e;
      } else if (e.is(Refusal.NotServed.class)) {
        discovery.forget(target.id().group());
      }
      return Refusals.blocked(target, e);
    }
  }

  private void checkCreation(Target target) {
    ObjectNode creation = target.creation(actor.key());
    if (facts.wantsComparisons()) {
      facts.compared(target, null, actor.checking(target.id()).tryApply(target.path(), creation));
    } else {
      actor.checking(target.id()).apply(target.path(), creation, true);
    }
  }

  private Step inspectLive(Target target, ObjectNode live) {
    Observed observed = Observed.of(live);
    String owner = observed.owner();
    if (target.manifest().applyMode() == ApplyMode.IF_ABSENT) {
      return protect(target, live).orElseGet(() -> new Step.Skip(target, observed));
    } else if (!owner.isEmpty()
        && !owner.equals(actor.key())
        && facts.isHeldBy(owner, target.id())) {
      return conflict(target, owner, live);
    } else if (observed.paused()) {
      return protect(target, live).orElseGet(() -> new Step.Skip(target, observed));
    } else if (observed.terminating()) {
      return Refusals.waiting(target, "it is being deleted, and is created again once it is gone");
    }
    boolean sameDigest = observed.digest().equals(target.manifest().digest());
    boolean drift =
        (owner.equals(actor.key()) || facts.holds(target.id()))
            && (sameDigest || (facts.appliedBefore() && observed.digest().isEmpty()));
    List<String> ignored = target.manifest().ignoredPaths();
    ObjectNode applied;
    try {
      applied =
          actor.checking(target.id()).tryApply(target.path(), target.update(actor.key(), live));
    } catch (ApiException e) {
      return new RefusedUpdates(actor, discovery, facts).inspect(target, live, drift, e);
    }
    applied.withObject("/metadata/annotations").remove(target.withdrawn(live));
    Difference difference = Difference.between(live, applied, ignored);
    boolean sameOwnership = ManagedFields.of(live).own().equals(ManagedFields.of(applied).own());
    boolean sameValues = difference.fields().isEmpty();
    if (sameDigest
        && owner.equals(actor.key())
        && !difference.strays()
        // With equal ownership a difference is a webhook's, which no apply would end.
        && (sameOwnership ? sameValues || !facts.thorough() : sameValues && !ignored.isEmpty())) {
      return new Step.Current(target, observed, !sameOwnership);
    }
    ObjectNode erased = new ManagedFields(applied, ignored, owner.isEmpty()).withoutStrays();
    ObjectNode outcome = difference.strays() && !drift ? withDefaults(target, erased) : null;
    facts.compared(target, live, outcome == null ? erased : outcome);
    return new Step.Write(
        target,
        Action.UPDATE,
        observed,
        outcome == null ? difference : difference.endingIn(live, outcome),
        drift);
  }

  /**
   * Returns an object as it is once its strays are gone and the server has put its defaults back,
   * or null if the server does not tell, as to an account that may patch and not update.
   */
  private @Nullable ObjectNode withDefaults(Target target, ObjectNode erased) {
    try {
      ObjectNode outcome = actor.server().tryUpdate(target.path(), erased);
      outcome.withObjectProperty("metadata").remove("managedFields");
      return outcome;
    } catch (ApiException e) {
      return null;
    }
  }

  /**
   * Deletion is decided by the live object, so one that is otherwise left alone still gets the
   * protection that the program gives it. It never loses any in this way.
   */
  private Optional<Step> protect(Target target, ObjectNode live) {
    Observed observed = Observed.of(live);
    String rendered = target.prune();
    boolean optedOut = rendered == null && ManagedFields.of(live).ownsAnnotation(Names.PRUNE);
    if (!observed.owner().equals(actor.key())
        || observed.terminating()
        || PrunePolicy.forbids(observed.prune())
        || !(PrunePolicy.forbids(rendered) || optedOut)) {
      return Optional.empty();
    }
    ObjectNode after = live.deepCopy();
    after.withObjectProperty("metadata").remove("managedFields");
    ObjectNode annotations = after.withObject("/metadata/annotations");
    if (rendered == null) {
      annotations.remove(Names.PRUNE);
    } else {
      annotations.put(Names.PRUNE, rendered);
    }
    facts.compared(target, live, after);
    var difference =
        new Difference(List.of("metadata.annotations." + Names.PRUNE), Set.of(), false);
    return Optional.of(new Step.Write(target, Action.UPDATE, observed, difference, false));
  }

  /**
   * Only a source that could write an object may wait for it, as waiting keeps it from deletion.
   */
  private Step conflict(Target target, String owner, ObjectNode live) {
    try {
      actor.server().apply(target.path(), target.update(actor.key(), live), true);
    } catch (ApiException e) {
      if (e.is(Refusal.Forbidden.class) || e.is(Refusal.Temporary.class)) {
        throw e;
      }
    }
    return new Step.Conflict(target, owner);
  }
}
