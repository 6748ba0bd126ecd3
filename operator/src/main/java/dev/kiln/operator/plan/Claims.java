package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What other sources have published, as far as it bears on this one.
 *
 * @param claimants the sources that want each object that this one has dropped
 * @param peers the sources to which one edit could have moved an object
 * @param nestedCounts how many objects would go with each KclSource of the inventory
 * @param dependency why the source has to wait for {@code spec.dependsOn}, if it has to
 */
public record Claims(
    Map<ObjectId, List<String>> claimants,
    List<Peer> peers,
    Map<ObjectId, Integer> nestedCounts,
    @Nullable Dependency dependency) {

  public static final Claims NONE = new Claims(Map.of(), List.of(), Map.of(), null);

  /**
   * How far another source has got with the edit that this one is applying.
   *
   * @param sameRepository whether it can be asked to fetch
   */
  public record Peer(String key, Standing standing, boolean sameRepository) {}

  /** What a peer's claim is worth. */
  public enum Standing {
    /** It covers this edit. */
    CURRENT,

    /** It has yet to be made. */
    AWAITED,

    /** The peer has looked, and found another commit on the same branch. */
    AT_OTHER_COMMIT,

    /** The peer has yet to apply the KclSources that it renders, and those may have claims. */
    CHILDREN_PENDING,

    /** The peer does not render, so no one knows what it wants. */
    BROKEN
  }

  /**
   * A wait for other sources.
   *
   * @param watched the sources whose change could end it
   * @param asked those of them that should fetch now
   */
  public record Dependency(Failure failure, List<String> watched, List<String> asked) {}

  /** Returns these claims for a revision that has begun, which its dependencies no longer stop. */
  public Claims withoutDependency() {
    return new Claims(claimants, peers, nestedCounts, null);
  }

  Optional<String> claimant(ObjectId id) {
    return claimants.getOrDefault(id, List.of()).stream().findFirst();
  }

  int nested(Collection<ObjectId> ids) {
    return nestedCounts.isEmpty()
        ? 0
        : ids.stream().mapToInt(id -> nestedCounts.getOrDefault(id, 0)).sum();
  }
}
