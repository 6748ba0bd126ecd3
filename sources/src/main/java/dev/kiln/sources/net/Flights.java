package dev.kiln.sources.net;

import dev.kiln.sources.fetch.SourceException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/**
 * Exchanges with remotes: one at a time for each key, shared by all who ask meanwhile, and ended at
 * a deadline. Each has its own virtual thread, as interrupting one closes the socket it waits on.
 */
public final class Flights<V> {
  private final Map<String, CompletableFuture<V>> running = new ConcurrentHashMap<>();
  private final Duration timeout;

  public Flights(Duration timeout) {
    this.timeout = timeout;
  }

  /**
   * Returns the outcome of the work that runs under this key, which this call starts if none does.
   */
  public V join(String key, Callable<V> work) {
    var started = new CompletableFuture<V>();
    CompletableFuture<V> flight = running.putIfAbsent(key, started);
    if (flight == null) {
      flight = started;
      start(key, started, work);
    }
    try {
      return flight.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw SourceException.unavailable("interrupted");
    } catch (ExecutionException e) {
      running.remove(key, flight);
      if (e.getCause() instanceof TimeoutException) {
        throw SourceException.unavailable("timed out after " + timeout.toMillis() / 1000.0 + " s");
      }
      throw Failures.explain(e);
    }
  }

  /**
   * Returns what is kept, else joins the work that makes it. Work that ends between the look and
   * the join is not done again.
   */
  public V keptOrJoin(String key, Supplier<Optional<V>> kept, Callable<V> work) {
    Callable<V> unlessKept =
        () -> {
          Optional<V> meanwhile = kept.get();
          return meanwhile.isPresent() ? meanwhile.get() : work.call();
        };
    return kept.get().orElseGet(() -> join(key, unlessKept));
  }

  private void start(String key, CompletableFuture<V> flight, Callable<V> work) {
    Thread thread =
        Thread.ofVirtual()
            .name("kiln-fetch")
            .start(() -> {
              try {
                V value = work.call();
                running.remove(key, flight);
                flight.complete(value);
              } catch (Throwable e) {
                running.remove(key, flight);
                flight.completeExceptionally(e);
              }
            });
    var _ =
        flight
            .orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
            .whenComplete((_, failure) -> {
              if (failure instanceof TimeoutException) {
                running.remove(key, flight);
                thread.interrupt();
              }
            });
  }
}
