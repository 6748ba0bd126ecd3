package dev.kiln.operator.apply;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.PrunePolicy;
import dev.kiln.operator.plan.Removal;
import dev.kiln.operator.plan.Step;
import dev.kiln.operator.plan.Target;
import dev.kiln.operator.render.Render;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What applying a render would change, found by the operator's own reads and dry runs.
 *
 * @param failures what would stop the revision; their messages are redacted
 */
public record Preview(List<Change> changes, List<Failure> failures) {
  /**
   * A change to one object. Neither side has a status or the fields that the server keeps, and
   * Secrets are not masked.
   *
   * @param before null if the object does not exist
   * @param after null if it is deleted
   * @param applied when Kiln last wrote the object, or null if it never did
   */
  public record Change(
      ObjectId id,
      Action action,
      @Nullable ObjectNode before,
      @Nullable ObjectNode after,
      @Nullable Instant applied) {
    private static Change of(
        ObjectId id, Action action, @Nullable ObjectNode live, @Nullable ObjectNode after) {
      return new Change(
          id,
          action,
          live == null ? null : tidy(live),
          after == null ? null : tidy(after),
          live == null ? null : ManagedFields.of(live).applied().orElse(null));
    }
  }

  /** Compares a render with a cluster, as the user of this server. Nothing is written. */
  public static Preview of(Destination destination, KclSource source, Render render) {
    ApiServer server = destination.server();
    Discovery discovery = destination.discovery();
    var actor = new Actor(source.key(), () -> server, new ConcurrentHashMap<>());
    Targets targets = Targets.of(render, discovery);
    Inventory inventory = Inventory.decode(source.statusOrEmpty().inventory());
    var facts = new Comparisons(server, inventory);
    List<Change> changes = new ArrayList<>();
    List<Failure> failures = new ArrayList<>(targets.failures());
    for (Step step : new Inspector(actor, discovery, facts).inspect(targets.all())) {
      Target target = step.target();
      switch (step) {
        case Step.Write write -> facts.change(write).ifPresent(changes::add);
        case Step.Deferred deferred -> {
          ObjectNode live = server.getIfServed(target.path()).orElse(null);
          changes.add(
              Change.of(
                  target.id(),
                  live == null ? Action.CREATE : deferred.action(),
                  live,
                  target.body(source.key())));
        }
        case Step.Conflict conflict ->
            failures.add(
                target.failure(
                    Reason.OWNERSHIP_CONFLICT, "it is owned by " + conflict.owner(), false));
        case Step.Blocked blocked -> failures.add(blocked.failure());
        case Step.Current _, Step.Skip _ -> {}
      }
    }
    if (targets.failures().isEmpty()) {
      Set<ObjectId> rendered = targets.ids();
      List<ObjectId> dropped =
          inventory.objects().stream().filter(id -> !rendered.contains(id)).toList();
      var pruner = new Pruner(actor, discovery, PrunePolicy.forRevision(source, targets.all()));
      for (Removal removal : pruner.spareContainers(pruner.inspect(dropped, _ -> null))) {
        ObjectId id = removal.id();
        if (removal instanceof Removal.Refused refused) {
          failures.add(Failure.temporary(Reason.PRUNE_FAILED, refused.message()));
        } else if (removal instanceof Removal.Delete || removal instanceof Removal.Release) {
          discovery
              .find(id)
              .flatMap(resource -> server.get(resource.path(id)))
              .ifPresent(live ->
                  changes.add(
                      removal instanceof Removal.Delete
                          ? Change.of(id, Action.DELETE, live, null)
                          : Change.of(id, Action.RELEASE, live, live)));
        }
      }
    }
    return new Preview(
        changes,
        failures.stream()
            .map(failure ->
                new Failure(
                    failure.reason(),
                    render.redactor().redact(failure.message()),
                    List.of(),
                    failure.permanent()))
            .toList());
  }

  private static ObjectNode tidy(ObjectNode object) {
    ObjectNode tidy = object.deepCopy();
    tidy.remove("status");
    ObjectNode metadata =
        tidy.withObjectProperty("metadata")
            .remove(
                List.of(
                    "uid", "resourceVersion", "generation", "creationTimestamp", "managedFields"));
    // The last of these repeats a whole object, a Secret's values too.
    metadata
        .withObjectProperty("annotations")
        .remove(List.of(Names.DIGEST, "kubectl.kubernetes.io/last-applied-configuration"));
    if (metadata.path("annotations").isEmpty()) {
      metadata.remove("annotations");
    }
    return tidy;
  }

  private static final class Comparisons implements SourceFacts {
    private final ApiServer server;
    private final Inventory inventory;
    private final Map<String, Inventory> others = new ConcurrentHashMap<>();
    private final Map<ObjectId, Change> compared = new ConcurrentHashMap<>();

    Comparisons(ApiServer server, Inventory inventory) {
      this.server = server;
      this.inventory = inventory;
    }

    Optional<Change> change(Step.Write write) {
      return Optional.ofNullable(compared.get(write.target().id()))
          .filter(sides -> !Objects.equals(sides.before(), sides.after()))
          .map(sides ->
              new Change(
                  sides.id(), write.action(), sides.before(), sides.after(), sides.applied()));
    }

    @Override
    public boolean wantsComparisons() {
      return true;
    }

    @Override
    public void compared(Target target, @Nullable ObjectNode live, ObjectNode applied) {
      compared.put(target.id(), Change.of(target.id(), Action.UPDATE, live, applied));
    }

    @Override
    public boolean holds(ObjectId id) {
      return inventory.holds(id);
    }

    @Override
    public boolean isHeldBy(String owner, ObjectId id) {
      try {
        return others.computeIfAbsent(owner, key -> Owners.inventory(server, key)).holds(id);
      } catch (ApiException e) {
        if (e.is(Refusal.Forbidden.class)) {
          return true;
        }
        throw e;
      }
    }

    @Override
    public boolean expects(Target target) {
      return true;
    }

    @Override
    public boolean appliedBefore() {
      return false;
    }

    @Override
    public boolean thorough() {
      return true;
    }
  }
}
