package dev.kiln.operator.prepare;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.operator.render.RunSettings;
import dev.kiln.sources.fetch.Digests;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lets the sources of one namespace find each other's renders. It only offers them: each source
 * fetches with its own credentials, and takes a render if the trace holds for what it fetched.
 */
final class SharedRenders {
  /** The other source may be waiting for the types of a cluster that does not answer. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  /** A render stays for as long as a source has it. */
  private final Cache<String, KnownRender> made = Caffeine.newBuilder().weakValues().build();

  private final Map<String, CountDownLatch> underWay = new ConcurrentHashMap<>();

  /** Waits while another source with the same inputs renders, and returns this one's turn. */
  Turn await(KclSource source, String values) throws InterruptedException {
    KclSourceSpec spec = source.getSpec();
    var turn =
        new Turn(
            Digests.key(
                RunSettings.digest(source),
                spec.source().toString(),
                spec.mounts().toString(),
                String.valueOf(spec.arguments()),
                values));
    CountDownLatch first = underWay.putIfAbsent(turn.key, turn.over);
    if (first != null) {
      var _ = first.await(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    }
    return turn;
  }

  /** One source's attempt to get a render. */
  final class Turn implements AutoCloseable {
    private final String key;
    private final CountDownLatch over = new CountDownLatch(1);
    private @Nullable KnownRender offered;

    private Turn(String key) {
      this.key = key;
    }

    /** Returns the latest render of such inputs, unless this turn has been offered it already. */
    Optional<KnownRender> offer() {
      KnownRender before = offered;
      offered = made.getIfPresent(key);
      return Optional.ofNullable(offered).filter(now -> !now.equals(before));
    }

    void share(KnownRender render) {
      made.put(key, render);
    }

    /** Lets those who wait for this source go on. */
    @Override
    public void close() {
      underWay.remove(key, over);
      over.countDown();
    }
  }
}
