package dev.kiln.sources.oci;

import dev.kiln.sources.fetch.SourceException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Repeats the requests of one fetch that a registry puts off, for as long as the fetch has time.
 */
final class Patience {
  private static final int MAX_REPEATS = 3;

  private final Pauses pauses;
  private final String key;
  private Duration left;

  /**
   * Takes the time that all the waits together may take.
   *
   * @param key the registry, and the identity that asks it, as quotas are for each
   */
  Patience(Pauses pauses, String key, Duration time) {
    this.pauses = pauses;
    this.key = key;
    left = time;
  }

  Response send(Supplier<Response> request) {
    pauses.requireNone(key);
    for (int repeats = 0; ; repeats++) {
      Response response = request.get();
      Optional<Duration> pause =
          response.status() == 429 || response.status() == 503
              ? Pauses.asked(response.header("Retry-After"), Instant.now())
              : Optional.empty();
      if (pause.isEmpty()) {
        return response;
      }
      response.close();
      if (repeats == MAX_REPEATS || pause.get().compareTo(left) > 0) {
        throw pauses.begin(key, pause.get());
      }
      left = left.minus(pause.get());
      try {
        Thread.sleep(pause.get());
      } catch (InterruptedException _) {
        Thread.currentThread().interrupt();
        throw SourceException.unavailable("interrupted");
      }
    }
  }
}
