package dev.kiln.sources.net;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Scheduler;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.function.ToIntFunction;

/** What remotes last said about their refs, shared by all who accept an answer of that age. */
public final class Answers<V> {
  private record Answer<V>(V value, long askedAt) {}

  private static final long CACHE_BYTES = 4 << 20;
  private static final int ENTRY_BYTES = 512;

  private final Flights<Answer<V>> flights;
  private final Cache<String, Answer<V>> latest;

  /** Takes the longest wait for an answer, and what tells the bytes of heap that one takes. */
  public Answers(Duration timeout, ToIntFunction<V> weigher) {
    flights = new Flights<>(timeout);
    latest =
        Caffeine.newBuilder()
            .maximumWeight(CACHE_BYTES)
            .<String, Answer<V>>weigher(
                (_, answer) -> ENTRY_BYTES + weigher.applyAsInt(answer.value()))
            .expireAfterWrite(Duration.ofMinutes(10))
            .scheduler(Scheduler.systemScheduler())
            .build();
  }

  /**
   * Returns an answer to a question that was put at most {@code maxAge} ago. One that is already on
   * its way may be too old: it could miss a push that the caller was just told of.
   */
  public V get(String key, Duration maxAge, Callable<V> ask) {
    long now = System.nanoTime();
    Answer<V> answer = latest.getIfPresent(key);
    while (answer == null || Duration.ofNanos(now - answer.askedAt()).compareTo(maxAge) > 0) {
      answer =
          flights.join(
              key,
              () -> {
                long askedAt = System.nanoTime();
                var fresh = new Answer<>(ask.call(), askedAt);
                latest.put(key, fresh);
                return fresh;
              });
    }
    return answer.value();
  }
}
