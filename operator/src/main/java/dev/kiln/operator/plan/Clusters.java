package dev.kiln.operator.plan;

import dev.kiln.crds.RemoteCluster;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Tells clusters apart. Null stands for the one that the KclSources are in. */
public final class Clusters {
  private static final int WITNESSES = 3;

  private Clusters() {}

  /**
   * Tells whether a source has come to the cluster that its inventory is about.
   *
   * @param uids reads the UID that an object has in the cluster that was reached
   */
  public static boolean isUnchanged(
      @Nullable RemoteCluster bound,
      @Nullable RemoteCluster reached,
      Function<ObjectId, Optional<String>> uids) {
    if (bound == null || reached == null) {
      return bound == null && reached == null;
    } else if (!bound.id().isEmpty() && !reached.id().isEmpty()) {
      return bound.id().equals(reached.id());
    }
    // Credentials that are good at the same address are good at the same cluster, even if someone
    // has
    // deleted the witnesses.
    return bound.access().equals(reached.access())
        || bound.witnesses().entrySet().stream()
            .anyMatch(witness ->
                parse(witness.getKey())
                    .flatMap(uids)
                    .filter(witness.getValue()::equals)
                    .isPresent());
  }

  /** Returns the record of a cluster that was reached again, with what was known of it before. */
  public static RemoteCluster again(RemoteCluster bound, RemoteCluster reached) {
    return new RemoteCluster(
        reached.server(),
        reached.id().isEmpty() ? bound.id() : reached.id(),
        reached.home(),
        reached.access(),
        bound.witnesses());
  }

  /** Returns a cluster's record with the first objects of an inventory as its witnesses. */
  public static RemoteCluster witnessed(
      RemoteCluster cluster, Inventory inventory, Observation seen) {
    Map<String, String> witnesses = new TreeMap<>();
    for (ObjectId id : inventory.objects()) {
      Sighting sighting = seen.objects().get(id);
      Observed live = sighting == null ? null : sighting.live();
      String name = String.join("/", id.group(), id.kind(), id.namespace(), id.name());
      String uid = live == null ? cluster.witnesses().get(name) : live.uid();
      if (uid != null && witnesses.size() < WITNESSES) {
        witnesses.put(name, uid);
      }
    }
    return cluster.with(witnesses);
  }

  private static Optional<ObjectId> parse(String name) {
    String[] parts = name.split("/", 4);
    return parts.length == 4
        ? Optional.of(new ObjectId(parts[0], parts[1], parts[2], parts[3]))
        : Optional.empty();
  }

  /** Tells whether the inventories of two sources are known to be about different clusters. */
  public static boolean areOthers(@Nullable RemoteCluster one, @Nullable RemoteCluster other) {
    if (one == null || other == null) {
      RemoteCluster remote = one == null ? other : one;
      return remote != null && !remote.id().isEmpty() && !remote.id().equals(remote.home());
    }
    return !one.id().isEmpty() && !other.id().isEmpty() && !one.id().equals(other.id());
  }

  /** Tells whether they are known to be about the same, by its id or else by its address. */
  public static boolean areOne(@Nullable RemoteCluster one, @Nullable RemoteCluster other) {
    if (one == null || other == null) {
      RemoteCluster remote = one == null ? other : one;
      return remote == null || remote.id().equals(remote.home());
    }
    return (one.id().isEmpty() || other.id().isEmpty())
        ? one.server().equals(other.server())
        : one.id().equals(other.id());
  }
}
