package dev.kiln.cli.plan;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Reason;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.PruneLimit;
import dev.kiln.operator.plan.Windows;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says what would keep a source's edits from being made at once. */
final class Holds {
  private Holds() {}

  /** Takes the base, for the objects of the sources that a deletion takes along. */
  static List<String> of(Draft draft, Side base, Instant now) {
    Node.Run run = draft.head == null ? null : draft.head.run();
    if (run == null || (draft.edits.isEmpty() && draft.encryptedFiles.isEmpty())) {
      return List.of();
    }
    Node node = draft.node();
    KclSourceSpec spec = node.spec();
    KclSource live = node.placement().live();
    List<String> holds = new ArrayList<>();
    if (spec.suspend() || (live != null && live.getSpec().suspend() && !wasSuspendedInGit(draft))) {
      holds.add("the source is suspended");
    }
    if (spec.approval() == KclSourceSpec.Approval.MANUAL) {
      holds.add("its changes wait for approval, as spec.approval is Manual");
    }
    Windows.closed(spec.windows(), now).ifPresent(closed -> holds.add(closed.why().message()));
    List<ObjectId> deletions =
        draft.edits.values().stream()
            .filter(edit -> edit.action() == Action.DELETE)
            .map(Edit::id)
            .toList();
    if (!deletions.isEmpty()) {
      int deleted = count(deletions, node, base, new HashSet<>());
      int owned = Math.max(deleted, count(objects(draft.base), node, base, new HashSet<>()));
      Optional.ofNullable(run.render().doubt())
          .or(() -> PruneLimit.hold(deleted, owned, node.manifests().isEmpty(), spec.maxPrune()))
          .or(() ->
              Optional.ofNullable(live)
                  .filter(_ -> !isNew(deletions, draft))
                  .filter(Holds::isPruneHeld)
                  .map(_ -> "the source is PruneHeld now"))
          .ifPresent(
              why -> holds.add("deleting " + ObjectId.count(deleted) + " is held, as " + why));
    }
    return holds;
  }

  /** Tells whether the checkout causes all of some deletions, as the base renders their objects. */
  private static boolean isNew(List<ObjectId> deletions, Draft draft) {
    return draft.base != null && draft.base.manifests().keySet().containsAll(deletions);
  }

  /** Only the operator knows that a lookup has caused a deletion, or what it would take along. */
  private static boolean isPruneHeld(KclSource live) {
    return live.statusOrEmpty()
        .condition("Ready")
        .filter(ready -> Reason.PRUNE_HELD.text().equals(ready.getReason()))
        .isPresent();
  }

  /** A suspension that the parent rendered ends when the parent stops rendering it. */
  private static boolean wasSuspendedInGit(Draft draft) {
    Node parent = draft.base == null ? null : draft.base.placement().parent();
    Manifest manifest = parent == null ? null : parent.manifests().get(draft.node().id());
    return manifest != null && manifest.object().at("/spec/suspend").asBoolean();
  }

  private static Collection<ObjectId> objects(@Nullable Node node) {
    KclSource live = node == null ? null : node.placement().live();
    return live != null
        ? Directory.inventory(live).objects()
        : node == null ? List.of() : node.manifests().keySet();
  }

  /** Counts some objects of a source, and those of the sources among them. */
  private static int count(Collection<ObjectId> ids, Node owner, Side base, Set<String> seen) {
    int count = ids.size();
    for (ObjectId id : ids) {
      Node child = id.isSource() ? base.get(owner.cluster() + id.key()) : null;
      if (child != null
          && seen.add(child.key())
          && Policy.keepsObjects(child.spec(), true) == null) {
        count += count(objects(child), child, base, seen);
      }
    }
    return count;
  }
}
