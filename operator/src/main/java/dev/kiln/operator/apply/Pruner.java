package dev.kiln.operator.apply;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.PrunePolicy;
import dev.kiln.operator.plan.Removal;
import dev.kiln.operator.plan.Stages;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Deletes and releases what a source no longer renders. */
public final class Pruner {
  private static final int ATTEMPTS = 8;

  private final Actor actor;
  private final Discovery discovery;
  private final PrunePolicy policy;

  public Pruner(Actor actor, Discovery discovery, PrunePolicy policy) {
    this.actor = actor;
    this.discovery = discovery;
    this.policy = policy;
  }

  /**
   * Decides for each object, and changes nothing.
   *
   * @param known gives an object's metadata if it is at hand; it may be out of date
   */
  public List<Removal> inspect(List<ObjectId> ids, Function<ObjectId, @Nullable Observed> known) {
    return Threads.map(
        ids,
        id ->
            policy.decide(id, known.apply(id)) instanceof Removal.Delete delete
                ? delete
                : inspect(id));
  }

  private Removal inspect(ObjectId id) {
    try {
      return policy.decide(id, read(id).map(Observed::of).orElse(null));
    } catch (ApiException e) {
      return refused(id, e);
    }
  }

  /** Returns an object, or nothing if it is proven to be gone. */
  private Optional<ObjectNode> read(ObjectId id) {
    try {
      return resource(id).flatMap(resource -> actor.server().get(resource.path(id)));
    } catch (ApiException e) {
      if (!e.is(Refusal.NotServed.class)) {
        throw e;
      }
      // The version that was known may be gone, and not the object.
      discovery.forget(id.group());
      return resource(id).flatMap(resource -> actor.server().get(resource.path(id)));
    }
  }

  /** Returns where an object is kept, or nothing if its whole kind is gone. */
  private Optional<Resource> resource(ObjectId id) {
    Optional<Resource> resource = discovery.find(id);
    if (resource.isEmpty() && discovery.definition(id).isPresent()) {
      throw new ApiException(
          new Refusal.NotServed(), "its CRD exists, but no version of it is served");
    }
    return resource;
  }

  /** Carries out the deletions and releases, and returns how each removal ended. */
  public List<Removal> execute(List<Removal> removals) {
    List<Removal> ended = new ArrayList<>();
    for (List<Removal> stage : Stages.forRemoving(removals)) {
      // An object may have been protected since it was inspected.
      List<Removal> settled =
          ended.stream().filter(one -> !(one instanceof Removal.Refused)).toList();
      ended.addAll(Threads.map(spareContainers(stage, settled), this::execute));
    }
    return ended;
  }

  /** Returns the removals without any deletion that would take along an object that is to stay. */
  public List<Removal> spareContainers(List<Removal> removals) {
    return spareContainers(removals, removals);
  }

  private List<Removal> spareContainers(List<Removal> removals, List<Removal> contents) {
    List<Removal> staying =
        contents.stream()
            .filter(one -> !(one instanceof Removal.Delete || one instanceof Removal.Forget))
            .toList();
    return removals.stream()
        .map(removal ->
            removal instanceof Removal.Delete delete && delete.id().isContainer()
                ? spare(delete, staying)
                : removal)
        .toList();
  }

  private Removal spare(Removal.Delete container, List<Removal> staying) {
    Removal result = container;
    for (Removal inside : staying) {
      if (!contains(container.id(), inside.id())) {
        continue;
      }
      if (!(inside instanceof Removal.Refused unread)) {
        return new Removal.Release(
            container.id(), container.live(), "it would take " + inside.id() + " along");
      }
      result = new Removal.Refused(container.id(), unread.message(), unread.cause());
    }
    return result;
  }

  private boolean contains(ObjectId container, ObjectId id) {
    return container.isNamespace()
        ? container.name().equals(id.namespace())
        : container.name().endsWith("." + id.group())
            && discovery
                .find(id)
                .filter(resource -> container.name().equals(resource.plural() + "." + id.group()))
                .isPresent();
  }

  private Removal execute(Removal planned) {
    Removal removal = planned;
    for (int attempt = 1; ; attempt++) {
      try {
        if (removal instanceof Removal.Delete(ObjectId id, Observed live)) {
          resource(id)
              .ifPresent(resource -> actor.server().delete(resource.path(id), preconditions(live)));
        } else if (removal instanceof Removal.Release(ObjectId id, Observed live, _)) {
          resource(id)
              .ifPresent(
                  resource -> actor.server().mergePatch(resource.path(id), withoutMarks(live)));
        }
        return removal;
      } catch (ApiException e) {
        boolean outdated =
            e.is(Refusal.NotFound.class)
                || e.is(Refusal.NotServed.class)
                || e.is(Refusal.Conflict.class);
        if (!outdated || attempt == ATTEMPTS) {
          return refused(removal.id(), e);
        }
      }
      removal = inspect(planned.id());
      if (removal instanceof Removal.Delete && !(planned instanceof Removal.Delete)) {
        return new Removal.Refused(
            planned.id(),
            planned.id() + ": it changed while it was being released",
            Removal.Cause.OUTAGE);
      }
    }
  }

  private static Removal refused(ObjectId id, ApiException e) {
    if (e.is(Refusal.NoAnswer.class)) {
      throw e;
    }
    return Refusals.refused(id, e);
  }

  /** The version makes sure that the decision was about the object as it is now. */
  static ObjectNode preconditions(Observed live) {
    return Json.object().put("uid", live.uid()).put("resourceVersion", live.version());
  }

  private static JsonNode withoutMarks(Observed live) {
    ObjectNode metadata = Json.object().put("resourceVersion", live.version());
    metadata.putObject("labels").putNull(Names.MANAGED);
    metadata.putObject("annotations").putNull(Names.SOURCE).putNull(Names.DIGEST);
    return Json.object().set("metadata", metadata);
  }
}
