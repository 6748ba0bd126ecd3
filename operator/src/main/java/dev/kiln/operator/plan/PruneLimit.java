package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import io.fabric8.kubernetes.api.model.IntOrString;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Decides when there are so many deletions that a person should see them first. */
public final class PruneLimit {
  /** A percentage never holds this many deletions, or fewer. */
  private static final int FEW = 5;

  private PruneLimit() {}

  /**
   * Returns why some deletions need approval, or nothing if they may go ahead.
   *
   * @param owned how many objects the source had before this revision added to them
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

  /**
   * Counts the objects of nested sources too, and every deleted object as one that the source had.
   */
  static Optional<String> hold(
      List<Change> deletions, Desired desired, Ledger ledger, Claims claims, Policy policy) {
    if (!deletions.isEmpty()
        && String.valueOf(policy.spec().maxPrune().getValue()).endsWith("%")
        && ledger.releases().isByLookup(desired)) {
      return Optional.of("a lookup caused it with no commit, and spec.maxPrune is not a count");
    }
    Set<ObjectId> had = new HashSet<>(ledger.inventory().inState(Inventory.State.OWNED));
    had.addAll(Change.ids(deletions));
    return hold(
        deletions.size() + claims.nested(Change.ids(deletions)),
        had.size() + claims.nested(had),
        desired.targets().isEmpty(),
        policy.spec().maxPrune());
  }
}
