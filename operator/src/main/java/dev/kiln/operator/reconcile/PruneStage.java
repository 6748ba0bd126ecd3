package dev.kiln.operator.reconcile;

import dev.kiln.operator.apply.Pruner;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.PrunePolicy;
import dev.kiln.operator.plan.Removal;
import dev.kiln.operator.status.Outcome;
import dev.kiln.operator.wake.Topic;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of the inventory's objects that are no longer rendered. Other sources come first.
 */
final class PruneStage {
  private final ReconcilePass pass;
  private final Pruner pruner;
  private final List<Removal> removals = new ArrayList<>();
  private final SiblingSearch siblings;

  /**
   * Decides for each object, and changes nothing.
   *
   * @param revision the one that dropped them, if any
   * @param since when that was first seen: what sources of the same repository render must be as
   *     new
   */
  PruneStage(
      ReconcilePass pass,
      PrunePolicy policy,
      Set<ObjectId> rendered,
      @Nullable String revision,
      Instant since) {
    this.pass = pass;
    pruner = new Pruner(pass.actor, pass.services.discovery, policy);
    siblings = new SiblingSearch(pass);
    List<ObjectId> dropped = new ArrayList<>();
    pass.inventory()
        .entries()
        .forEach((id, state) -> {
          if (!rendered.contains(id) && state == Inventory.State.WANTED) {
            removals.add(new Removal.Forget(id));
          } else if (!rendered.contains(id)) {
            dropped.add(id);
          }
        });
    if (dropped.isEmpty()) {
      return;
    }
    siblings.search(Set.copyOf(dropped), revision, since);
    if (siblings.awaited().isPresent()) {
      return;
    }
    List<Removal> decided = new ArrayList<>();
    for (Removal removal : pruner.inspect(dropped, pass.services.applied::known)) {
      ObjectId id = removal.id();
      if (removal instanceof Removal.Keep) {
        // No rendered object may have its kind, and unpausing it has to wake the source.
        pass.await(new Topic.AppliedWatch(pass.services.applied.scope(id)));
        pass.services.discovery.find(id).ifPresent(kind -> pass.services.applied.ensure(kind, id));
      }
      String claimant =
          pass.others.claimant(pass.source, id).or(() -> siblings.movedTo(id)).orElse(null);
      if (claimant != null
          && (removal instanceof Removal.Delete || removal instanceof Removal.Release)) {
        pass.await(new Topic.SourceChanged(claimant));
        pass.await(new Topic.Rendered(claimant));
        decided.add(new Removal.Offer(id, claimant));
      } else {
        decided.add(removal);
      }
    }
    removals.addAll(pruner.spareContainers(decided));
  }

  /** Returns the wait for a sibling's render, while nothing can be decided. */
  Optional<Outcome> waiting() {
    return siblings
        .awaited()
        .map(key ->
            Outcome.progressing(
                "Checking whether objects have moved to "
                    + key
                    + ", which shares the repository."));
  }

  /** Returns why the deletions may be a mistake. */
  Optional<String> doubt() {
    return siblings.doubt();
  }

  List<Removal> removals() {
    return removals;
  }

  /** Lets go of what other sources ask for, or have. This touches no object. */
  void handOver() {
    if (!removals.isEmpty()) {
      Map<ObjectId, Inventory.State> offered =
          Removal.only(Removal.Offer.class, removals).stream()
              .collect(Collectors.toMap(Removal::id, _ -> Inventory.State.OFFERED));
      pass.inventory(pass.inventory().with(offered).without(ids(Removal.Forget.class, removals)));
    }
  }

  /** Deletes and releases, and returns what was refused, which stays in the inventory. */
  List<Removal.Refused> execute() {
    if (removals.isEmpty()) {
      return List.of();
    }
    // Writing may have taken long enough for someone to suspend the source, or to mend it.
    pass.requireCurrent();
    List<Removal> ended = pass.services.meters.time("prune", () -> pruner.execute(removals));
    List<ObjectId> deleted = ids(Removal.Delete.class, ended);
    List<ObjectId> released = ids(Removal.Release.class, ended);
    pass.inventory(
        pass.inventory()
            .without(deleted)
            .without(released)
            .without(ids(Removal.Forget.class, ended)));
    deleted.forEach(_ -> pass.services.meters.changed(Action.DELETE, false));
    released.forEach(_ -> pass.services.meters.changed(Action.RELEASE, false));
    if (!deleted.isEmpty()) {
      pass.event(false, "Pruned", "Deleted " + ObjectId.list(deleted) + ".");
    }
    Removal.only(Removal.Release.class, ended).stream()
        .collect(
            Collectors.groupingBy(
                Removal.Release::why, Collectors.mapping(Removal::id, Collectors.toList())))
        .forEach((why, ids) ->
            pass.event(
                false,
                "Released",
                "Released " + ObjectId.list(ids) + ", and did not delete it, since " + why + "."));
    return Removal.only(Removal.Refused.class, ended);
  }

  private static List<ObjectId> ids(Class<? extends Removal> kind, List<Removal> from) {
    return Removal.only(kind, from).stream().map(Removal::id).toList();
  }
}
