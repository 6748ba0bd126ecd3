package dev.kiln.view.fleet;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.cluster.WatchState;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.view.status.SourceSummary;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Keeps a summary of each source of one namespace, or of all. */
final class SourceWatch implements Watch.Listener, AutoCloseable {
  /** A watch lists again after every break, which is no outage if it is over this soon. */
  private static final Duration GRACE = Duration.ofSeconds(2);

  /** A first list that takes longer is shown as loading. */
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  /** What was last read of each source. A list that breaks off may add to it what is gone later. */
  private final Map<ObjectId, SourceSummary> read = new ConcurrentHashMap<>();

  /** Those of them that the watch has confirmed. */
  private final Map<ObjectId, SourceSummary> sources = new ConcurrentHashMap<>();

  private final Changes changes;
  private final Watch watch;

  /** Ends when the first list has come, or when readers should no longer wait for it. */
  private final CompletableFuture<Boolean> start =
      new CompletableFuture<Boolean>()
          .completeOnTimeout(false, PATIENCE.toMillis(), TimeUnit.MILLISECONDS);

  private volatile boolean listed;

  /** Takes what starts a watch, given what to keep of each object and who hears of it. */
  SourceWatch(BiFunction<UnaryOperator<JsonNode>, Watch.Listener, Watch> starter, Changes changes) {
    this.changes = changes;
    watch = starter.apply(this::summarize, this);
    // A watch tells its listener of the first list only if no one could wait for it to the end.
    Thread.startVirtualThread(() -> {
      if (!(watch.awaitState() instanceof WatchState.Stale)) {
        stateChanged();
      }
    });
  }

  /** Returns the resource version, so that the watch tells of every change. */
  private JsonNode summarize(JsonNode object) {
    SourceSummary summary = SourceSummary.of(KclSource.of(object));
    read.put(Resource.KCL_SOURCES.id(summary.namespace(), summary.name()), summary);
    return object.at("/metadata/resourceVersion");
  }

  @Override
  public void changed(ObjectId id, @Nullable Observed before, @Nullable Observed after) {
    if (after == null) {
      read.remove(id);
    }
    sources.compute(id, (_, _) -> read.get(id));
    changes.add();
  }

  @Override
  public void stateChanged() {
    listed = true;
    start.complete(true);
    changes.add();
  }

  Collection<SourceSummary> sources() {
    return sources.values();
  }

  /** Returns the state, after a while of waiting if there has been no list yet. */
  WatchState state() {
    start.join();
    return watch.state();
  }

  Freshness freshness(WatchState state) {
    return switch (state) {
      case WatchState.Current _ -> new Freshness.Current();
      case WatchState.Refused _ -> new Freshness.Polled();
      case WatchState.Stale _ when !listed -> new Freshness.Loading();
      case WatchState.Stale(Instant since, String why) ->
          since.plus(GRACE).isAfter(Instant.now())
              ? new Freshness.Current()
              : new Freshness.Disconnected(since, why);
    };
  }

  boolean hasEnded() {
    return watch.hasEnded();
  }

  @Override
  public void close() {
    watch.close();
  }
}
