package dev.kiln.operator.act;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.Account;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.observe.Refusals;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.Change;
import dev.kiln.operator.plan.Progress;
import dev.kiln.operator.plan.SharedValues;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.plan.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Makes changes. Each has a precondition, so none hits an object other than the one that was seen.
 * One that finds the object changed is not made, and the planner decides again.
 */
public record Actor(Cluster cluster, Discovery discovery) {
  /** Goes a stage at a time, and stops after the first in which a change is not made. */
  public Progress act(Account account, List<List<Change>> stages) {
    List<Progress.Attempt> attempts = new ArrayList<>();
    for (List<Change> stage : stages) {
      attempts.addAll(cluster.inParallel(stage, change -> attempt(account, change)));
      if (!attempts.stream().allMatch(Progress.Attempt::done)) {
        break;
      }
    }
    return new Progress(attempts);
  }

  private Progress.Attempt attempt(Account account, Change change) {
    Target target = change.target();
    try {
      return new Progress.Attempt(
          change, true, target == null ? remove(account, change) : write(account, change, target));
    } catch (ApiException e) {
      boolean outdated =
          e.is(Refusal.Conflict.class)
              || (e.is(Refusal.NotFound.class) && change.seen().live() != null);
      if (outdated) {
        return new Progress.Attempt(change, false, null);
      }
      Sighting.Refused refusal =
          target == null ? Refusals.of(change.id(), e) : Refusals.of(target, e, Json.object());
      return new Progress.Attempt(change, false, new Sighting(change.seen().live(), refusal));
    }
  }

  private Sighting write(Account account, Change change, Target target) {
    Target agreed =
        SharedValues.agreeing(target, path -> account.server().get(path).orElseGet(Json::object));
    var writer = new Writer(account.server(), discovery, agreed, account.source());
    Observed seen = change.seen().live();
    ObjectNode result =
        seen == null
            ? writer.create()
            : switch (change.seen().finding()) {
              case Sighting.Differs differs ->
                  writer.update(seen, differs, change.action() == Action.ADOPT);
              case Sighting.Frozen _ -> writer.replace(seen);
              default -> writer.mark(seen);
            };
    Sighting.Finding finding =
        change.action() == Action.MARK ? new Sighting.NotCompared(false) : new Sighting.Same(false);
    return new Sighting(Observed.of(result), finding, change.seen().warnings(), null);
  }

  /** An object may wait for its finalizers, so it has to be read again. */
  private @Nullable Sighting remove(Account account, Change change) {
    ObjectId id = change.id();
    Observed seen = Objects.requireNonNull(change.seen().live());
    boolean deleting = change.action() == Action.DELETE;
    Optional<ObjectNode> reply =
        discovery.atServedVersion(
            id,
            resource ->
                deleting
                    ? account.server().delete(resource.path(id), Writer.preconditions(seen))
                    : account.server().mergePatch(resource.path(id), withoutMarks(seen)));
    boolean lingers =
        reply.filter(object -> object.path("metadata").has("deletionTimestamp")).isPresent();
    return deleting && (id.isCustom() || lingers)
        ? null
        : new Sighting(null, new Sighting.NotCompared(false));
  }

  private static JsonNode withoutMarks(Observed live) {
    ObjectNode metadata = Json.object().put("resourceVersion", live.version());
    metadata.putObject("labels").putNull(Names.MANAGED);
    metadata.putObject("annotations").putNull(Names.SOURCE).putNull(Names.DIGEST);
    return Json.object().set("metadata", metadata);
  }
}
