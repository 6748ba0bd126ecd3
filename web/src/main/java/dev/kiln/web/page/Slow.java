package dev.kiln.web.page;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/**
 * Runs work that may outlast a request, such as a fetch or a read of a cluster that is far away.
 * The work goes on when its request gives up, and the next request for the same thing gets the
 * result.
 */
public final class Slow<T> {
  /** A result that no one has come back for is out of date by then. */
  private static final Duration UNCLAIMED = Duration.ofSeconds(10);

  private final AsyncCache<String, T> running =
      Caffeine.newBuilder()
          .expireAfterWrite(UNCLAIMED)
          .executor(Thread::startVirtualThread)
          .buildAsync();

  /** Returns the result, or nothing if it is not there in time. What the work throws is thrown. */
  public Optional<T> get(String key, Duration patience, Supplier<T> work) {
    CompletableFuture<T> result = running.get(key, _ -> work.get());
    try {
      T value = result.get(patience.toMillis(), TimeUnit.MILLISECONDS);
      running.asMap().remove(key, result);
      return Optional.of(value);
    } catch (TimeoutException _) {
      return Optional.empty();
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }
}
