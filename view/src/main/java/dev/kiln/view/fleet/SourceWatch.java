package dev.kiln.view.fleet;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.Destination;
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
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Keeps a summary of each source of one namespace, or of all. */
final class SourceWatch implements Watch.Listener, AutoCloseable {
  /** A watch lists again after every break, which is no outage if it is over this soon. */
  private static final Duration GRACE = Duration.ofSeconds(2);

  /** What was last read of each source. A list that breaks off may add to it what is gone later. */
  private final Map<ObjectId, SourceSummary> read = new ConcurrentHashMap<>();

  /** Those of them that the watch has confirmed. */
  private final Map<ObjectId, SourceSummary> sources = new ConcurrentHashMap<>();

  private final Changes changes;
  private final Watch watch;
  private volatile boolean listed;

  SourceWatch(Destination cluster, String namespace, Changes changes) {
    this.changes = changes;
    watch = cluster.watchContent(Resource.KCL_SOURCES, namespace, "", this::summarize, this);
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
    listed = true;
    changes.add();
  }

  @Override
  public void stateChanged() {
    changes.add();
  }

  Collection<SourceSummary> sources() {
    return sources.values();
  }

  /** Returns the state, after a while of waiting if there has been no list yet. */
  WatchState state() {
    WatchState state = listed ? watch.state() : watch.awaitState();
    if (state instanceof WatchState.Current) {
      listed = true;
    }
    return state;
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
