package dev.kiln.operator.plan;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Consents;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import io.fabric8.kubernetes.api.model.IntOrString;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a source may delete.
 *
 * @param owner the source's {@code namespace/name}
 * @param disabledBy the setting that turns all deletion off, if one does
 * @param inUse the Namespaces and CRDs that rendered objects still need
 */
public record PrunePolicy(String owner, @Nullable String disabledBy, Set<ObjectId> inUse) {
  /** A percentage never holds this many deletions, or fewer. */
  private static final int FEW = 5;

  /** Returns the policy for a revision that renders these objects. */
  public static PrunePolicy forRevision(KclSource source, List<Target> targets) {
    Set<ObjectId> inUse = new HashSet<>();
    targets.forEach(target -> inUse.addAll(Stages.containers(target)));
    return new PrunePolicy(
        source.key(), source.getSpec().prune() ? null : "spec.prune is false", inUse);
  }

  /** Returns the policy for a KclSource that is being deleted. */
  public static PrunePolicy forDeletion(KclSource source) {
    boolean orphan = source.getSpec().deletionPolicy() == KclSourceSpec.DeletionPolicy.ORPHAN;
    return new PrunePolicy(source.key(), orphan ? "spec.deletionPolicy is Orphan" : null, Set.of());
  }

  /** Decides for an object of the inventory that no other source asks for. */
  public Removal decide(ObjectId id, @Nullable Observed live) {
    if (live == null || live.terminating() || !live.owner().equals(owner)) {
      return new Removal.Forget(id);
    } else if (live.paused()) {
      return new Removal.Keep(id);
    }
    String why =
        disabledBy != null
            ? disabledBy
            : inUse.contains(id) ? "rendered objects still need it" : protection(id, live.prune());
    return why == null ? new Removal.Delete(id, live) : new Removal.Release(id, live, why);
  }

  /**
   * Returns why an object with this {@code kiln.dev/prune} is never deleted, or null if it may be.
   */
  public static @Nullable String protection(ObjectId id, @Nullable String prune) {
    if (forbids(prune)) {
      return "its annotation " + Names.PRUNE + " forbids deleting it";
    }
    boolean holdsData = id.isContainer() || id.is("", "PersistentVolumeClaim");
    return holdsData && prune == null
        ? "a " + id.kind() + " is deleted only with the annotation " + Names.PRUNE + ": enabled"
        : null;
  }

  /** Tells whether a value of {@code kiln.dev/prune} forbids deleting an object of any kind. */
  public static boolean forbids(@Nullable String prune) {
    return prune != null && !prune.equals(Consents.ENABLED);
  }

  /**
   * Returns why some deletions need approval, or nothing if they may go ahead.
   *
   * @param owned the size of the inventory before this revision added to it
   */
  public static Optional<String> hold(
      int deletions, int owned, boolean emptyRender, IntOrString maxPrune) {
    if (deletions == 0) {
      return Optional.empty();
    } else if (emptyRender) {
      return Optional.of("the program renders nothing");
    }
    String limit = String.valueOf(maxPrune.getValue());
    long number = Long.parseLong(limit.replace("%", ""));
    boolean tooMany =
        limit.endsWith("%")
            ? deletions > FEW && deletions * 100L > number * owned
            : deletions > number;
    return tooMany
        ? Optional.of(
            "that is more than spec.maxPrune (" + limit + ") allows of " + owned + " objects")
        : Optional.empty();
  }
}
