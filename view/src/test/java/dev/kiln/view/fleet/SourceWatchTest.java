package dev.kiln.view.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.cluster.WatchState;
import dev.kiln.operator.manifest.Resource;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SourceWatchTest {
  private static final WatchState STALE = new WatchState.Stale(Instant.EPOCH, "no list");

  /** A watch whose first list comes when the test says so. */
  private record Awaited(CompletableFuture<WatchState> first) implements Watch {
    @Override
    public WatchState state() {
      return first.getNow(STALE);
    }

    @Override
    public WatchState awaitState() {
      return first.join();
    }

    @Override
    public boolean hasEnded() {
      return false;
    }

    @Override
    public void close() {}
  }

  @Test
  void aListThatHasComeInPartIsLoadingAndOnlyALaterBreakIsAnOutage() throws InterruptedException {
    var first = new CompletableFuture<WatchState>();
    var changes = new Changes();
    try (var watch = new SourceWatch((_, _) -> new Awaited(first), changes)) {
      watch.changed(Resource.KCL_SOURCES.id("shop", "app"), null, null);
      assertThat(watch.freshness(STALE)).isEqualTo(new Freshness.Loading());

      int seen = changes.count();
      first.complete(new WatchState.Current(Map.of()));
      assertThat(changes.await(seen, Duration.ofMinutes(1))).isNotEqualTo(seen);
      assertThat(watch.freshness(watch.state())).isEqualTo(new Freshness.Current());
      assertThat(watch.freshness(STALE)).isInstanceOf(Freshness.Disconnected.class);
    }
  }
}
