package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Seal;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Follows the {@link Anchor} of every source, and reads them all in one list when the operator
 * starts, where each source would otherwise ask for its own.
 */
final class ListedAnchors implements AutoCloseable {
  /** By then the start is over, and what is left belongs to other shards. */
  private static final Duration KEPT = Duration.ofMinutes(2);

  private record Listed(String version, Seal seal) {}

  private final ApiServer operator;
  private final InstantSource clock;
  private final Watches watches;
  private final Map<ObjectId, Listed> listed = new ConcurrentHashMap<>();

  /** When each namespace was listed. The empty one stands for all. */
  private final Map<String, Instant> lists = new ConcurrentHashMap<>();

  /** Takes what hears of each Secret that is deleted. */
  ListedAnchors(
      Cluster cluster, InstantSource clock, Watches.Width width, Consumer<ObjectId> deleted) {
    this.clock = clock;
    operator = new ApiServer(cluster);
    watches =
        new Watches(
            cluster,
            clock,
            Seal.QUERY,
            width,
            (id, _, after) -> {
              if (after == null) {
                deleted.accept(id);
              }
            },
            _ -> {});
  }

  private static ObjectId id(KclSource source) {
    return Resource.SECRETS.id(source.getMetadata().getNamespace(), Seal.secretName(source));
  }

  Watch follow(KclSource source) {
    return watches.ensure(Resource.SECRETS, id(source));
  }

  /** Returns a source's seal, once, if it was listed and the watch shows that it is still there. */
  Optional<Seal> take(KclSource source) {
    ObjectId id = id(source);
    lists.computeIfAbsent(watches.scope(id).namespace(), this::list);
    return Optional.ofNullable(listed.remove(id))
        .filter(found -> {
          Observed live = follow(source).awaitState().known(id);
          return live != null && live.version().equals(found.version());
        })
        .map(Listed::seal);
  }

  private Instant list(String namespace) {
    try {
      operator.list(
          Resource.SECRETS.collection(namespace) + "?" + Seal.QUERY,
          "application/json",
          secret ->
              listed.put(
                  Resource.SECRETS.id(
                      Json.metadata(secret, "namespace"), Json.metadata(secret, "name")),
                  new Listed(Json.metadata(secret, "resourceVersion"), Seal.of(secret))));
    } catch (ApiException _) {
      // Each source reads its own Secret, and reports what is wrong with that.
    }
    return clock.instant();
  }

  void tend() {
    Instant now = clock.instant();
    watches.tend(now);
    if (!lists.isEmpty()
        && lists.values().stream().allMatch(time -> now.isAfter(time.plus(KEPT)))) {
      listed.clear();
    }
  }

  @Override
  public void close() {
    watches.close();
  }
}
