package dev.kiln.operator.cluster;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A {@link Watch} for each kind in use, started when it is first needed. */
public final class Watches implements AutoCloseable {
  private static final Duration IDLE_IF_EMPTY = Duration.ofHours(1);

  /** Whoever needs a watch that is not current asks for it again well within this time. */
  private static final Duration IDLE_IF_BROKEN = Duration.ofMinutes(2);

  /** What one watch covers. The namespace is empty for all. */
  public record Scope(String group, String kind, String namespace) {
    @Override
    public String toString() {
      return kind + (namespace.isEmpty() ? "" : " in " + namespace);
    }
  }

  /** How much of a cluster one watch covers. */
  public enum Width {
    CLUSTER,
    /** This needs no right to other namespaces. */
    NAMESPACE,
    /**
     * The cluster where that is allowed, and else a namespace. Sources poll by themselves what is
     * refused.
     */
    AS_ALLOWED;

    public static Width of(boolean byNamespace) {
      return byNamespace ? NAMESPACE : CLUSTER;
    }
  }

  private record Used(Watch watch, Instant needed) {}

  private final Cluster cluster;
  private final InstantSource clock;
  private final String query;
  private final Width width;

  /** The kinds that may not be watched in the whole cluster. */
  private final Set<Scope> narrowed = ConcurrentHashMap.newKeySet();

  private final Watch.Listener listener;
  private final Consumer<Scope> stateChanged;
  private final Map<Scope, Used> watches = new ConcurrentHashMap<>();
  private volatile boolean closed;

  /**
   * Prepares to watch.
   *
   * @param query selects the objects, and may be empty
   * @param stateChanged hears that a watch was refused or has recovered, and from {@link #tend}
   *     that it is not current
   */
  public Watches(
      Cluster cluster,
      InstantSource clock,
      String query,
      Width width,
      Watch.Listener listener,
      Consumer<Scope> stateChanged) {
    this.cluster = cluster;
    this.clock = clock;
    this.query = query;
    this.width = width;
    this.listener = listener;
    this.stateChanged = stateChanged;
  }

  public Scope scope(ObjectId id) {
    var whole = new Scope(id.group(), id.kind(), "");
    return width == Width.NAMESPACE || narrowed.contains(whole)
        ? new Scope(id.group(), id.kind(), id.namespace())
        : whole;
  }

  /** Returns the watch that covers an object. A new one has not listed yet. */
  public Watch ensure(Resource resource, ObjectId id) {
    Scope scope = scope(id);
    Watch watch = ensure(resource, scope);
    if (width == Width.AS_ALLOWED
        && resource.namespaced()
        && scope.namespace().isEmpty()
        && watch.awaitState() instanceof WatchState.Refused) {
      narrowed.add(scope);
      watches.remove(scope);
      watch.close();
      return ensure(resource, scope(id));
    }
    return watch;
  }

  private Watch ensure(Resource resource, Scope wanted) {
    Watch watch =
        watches
            .compute(
                wanted,
                (scope, known) ->
                    new Used(
                        known != null && !known.watch().hasEnded()
                            ? known.watch()
                            : start(resource, scope),
                        clock.instant()))
            .watch();
    if (closed) {
      watch.close();
    }
    return watch;
  }

  private Watch start(Resource resource, Scope scope) {
    return cluster.watch(
        resource,
        scope.namespace(),
        query,
        new Watch.Listener() {
          @Override
          public void changed(ObjectId id, @Nullable Observed before, @Nullable Observed after) {
            listener.changed(id, before, after);
          }

          @Override
          public void deleted(ObjectId id, Observed last) {
            listener.deleted(id, last);
          }

          @Override
          public void stateChanged() {
            stateChanged.accept(scope);
          }
        });
  }

  /** Returns the state of the watch that covers an object. */
  public WatchState state(ObjectId id) {
    Used used = watches.get(scope(id));
    return used == null
        ? new WatchState.Stale(Instant.EPOCH, "it has not been started")
        : used.watch().state();
  }

  /**
   * Returns the resource version that a current watch has for an object: the empty string if the
   * object is absent, and nothing if no current watch covers it.
   */
  public Optional<String> version(ObjectId id) {
    if (state(id) instanceof WatchState.Current current) {
      Observed observed = current.get(id);
      return Optional.of(observed == null ? "" : observed.version());
    }
    return Optional.empty();
  }

  /**
   * Ends the watches that no one needs, as each costs the API server one too. Those who need one
   * that is not current are told, so that they read instead. Call it about twice a minute.
   */
  public void tend(Instant now) {
    for (Scope scope : List.copyOf(watches.keySet())) {
      Used kept =
          watches.computeIfPresent(
              scope,
              (_, used) -> {
                WatchState found = used.watch().state();
                Duration idle =
                    found instanceof WatchState.Current || width == Width.AS_ALLOWED
                        ? IDLE_IF_EMPTY
                        : IDLE_IF_BROKEN;
                if ((found instanceof WatchState.Current current && !current.isEmpty())
                    || now.isBefore(used.needed().plus(idle))) {
                  return used;
                }
                used.watch().close();
                return null;
              });
      WatchState state = kept == null ? null : kept.watch().state();
      boolean polled = width == Width.AS_ALLOWED && state instanceof WatchState.Refused;
      if (!polled && !(state instanceof WatchState.Current)) {
        stateChanged.accept(scope);
      }
    }
  }

  @Override
  public void close() {
    closed = true;
    watches.values().forEach(used -> used.watch().close());
  }
}
