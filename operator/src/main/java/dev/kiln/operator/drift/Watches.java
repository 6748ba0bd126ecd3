package dev.kiln.operator.drift;

import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.MetadataWatch;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Target;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Metadata watches, one for each kind in use, started when first needed. */
public final class Watches implements AutoCloseable {
  private record Key(String group, String kind, String namespace) {}

  private final ApiServer server;
  private final String labelSelector;
  private final boolean byNamespace;
  private final MetadataWatch.Listener listener;
  private final Map<Key, MetadataWatch> watches = new ConcurrentHashMap<>();
  private final Set<Key> needed = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  /**
   * Prepares to watch.
   *
   * @param byNamespace whether each namespace has a watch of its own, which needs no right to the
   *     rest
   */
  public Watches(
      ApiServer server,
      String labelSelector,
      boolean byNamespace,
      MetadataWatch.Listener listener) {
    this.server = server;
    this.labelSelector = labelSelector;
    this.byNamespace = byNamespace;
    this.listener = listener;
  }

  /** Returns the watch that covers an object, once it has tried to list. */
  public MetadataWatch ensure(Resource resource, ObjectId id) {
    Key key = key(id);
    needed.add(key);
    MetadataWatch watch =
        watches.compute(
            key,
            (_, known) ->
                known != null && !known.hasEnded()
                    ? known
                    : MetadataWatch.start(
                        server, resource, key.namespace(), labelSelector, listener));
    if (closed) {
      watch.close();
    }
    return watch.awaitFirstList();
  }

  /** Makes sure that these objects are watched. */
  public void ensure(List<Target> targets) {
    Map<Key, Target> kinds = new HashMap<>();
    targets.forEach(target -> kinds.putIfAbsent(key(target.id()), target));
    kinds.values().forEach(target -> ensure(target.resource(), target.id()));
  }

  /** Ends the watches that have no object, and that no one has asked for since the last call. */
  public void closeIdle() {
    for (Key known : watches.keySet()) {
      watches.computeIfPresent(
          known,
          (key, watch) -> {
            if (needed.remove(key) || !watch.isEmpty()) {
              return watch;
            }
            watch.close();
            return null;
          });
    }
  }

  /** Returns what is known of an object, or null if it is absent or not watched. */
  public @Nullable Observed get(ObjectId id) {
    MetadataWatch watch = watches.get(key(id));
    return watch == null ? null : watch.get(id);
  }

  /** Returns the resource version of what {@link #get} knows, or else the empty string. */
  public String version(ObjectId id) {
    Observed observed = get(id);
    return observed == null ? "" : observed.version();
  }

  private Key key(ObjectId id) {
    return new Key(id.group(), id.kind(), byNamespace ? id.namespace() : "");
  }

  @Override
  public void close() {
    closed = true;
    watches.values().forEach(MetadataWatch::close);
  }
}
