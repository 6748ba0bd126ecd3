package dev.kiln.web.page;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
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

  /** The work computes much, and a few virtual threads that do so would keep all others waiting. */
  private static final Executor WORKERS =
      Executors.newCachedThreadPool(Thread.ofPlatform().daemon().factory());

  private final Map<String, CompletableFuture<T>> running = new ConcurrentHashMap<>();

  /** Returns the result, or nothing if it is not there in time. What the work throws is thrown. */
  public Optional<T> get(String key, Duration patience, Supplier<T> work) {
    CompletableFuture<T> result = running.computeIfAbsent(key, _ -> start(key, work));
    try {
      T value = result.get(patience.toMillis(), TimeUnit.MILLISECONDS);
      running.remove(key, result);
      return Optional.of(value);
    } catch (TimeoutException _) {
      return Optional.empty();
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    } catch (ExecutionException e) {
      running.remove(key, result);
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }

  private CompletableFuture<T> start(String key, Supplier<T> work) {
    CompletableFuture<T> result = CompletableFuture.supplyAsync(work, WORKERS);
    var later = CompletableFuture.delayedExecutor(UNCLAIMED.toSeconds(), TimeUnit.SECONDS);
    var _ = result.whenCompleteAsync((_, _) -> running.remove(key, result), later);
    return result;
  }
}
