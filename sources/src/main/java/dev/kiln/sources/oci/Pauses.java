package dev.kiln.sources.oci;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.kiln.sources.fetch.SourceException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** The registries that have asked, with {@code Retry-After}, to be left alone for a time. */
final class Pauses {
  private static final Duration LONGEST = Duration.ofHours(1);

  private final Cache<String, Instant> ends =
      Caffeine.newBuilder().maximumSize(10_000).expireAfterWrite(LONGEST).build();

  /** Reads the header, which has seconds or a date. */
  static Optional<Duration> asked(String header, Instant now) {
    String text = header.strip();
    try {
      Duration pause =
          text.matches("\\d{1,18}")
              ? Duration.ofSeconds(Long.parseLong(text))
              : Duration.between(
                  now, DateTimeFormatter.RFC_1123_DATE_TIME.parse(text, Instant::from));
      return Optional.of(
          pause.isNegative() ? Duration.ZERO : pause.compareTo(LONGEST) > 0 ? LONGEST : pause);
    } catch (DateTimeParseException _) {
      return Optional.empty();
    }
  }

  /** Notes a pause, and returns the failure that all attempts get until it ends. */
  SourceException begin(String key, Duration pause) {
    Instant end = Instant.now().plus(pause);
    ends.put(key, end);
    return failure(end);
  }

  void requireNone(String key) {
    Instant end = ends.getIfPresent(key);
    if (end != null && Instant.now().isBefore(end)) {
      throw failure(end);
    }
  }

  private static SourceException failure(Instant end) {
    return SourceException.unavailable(
        "the registry is busy or limits its requests, and with Retry-After asks for none until "
            + end.truncatedTo(ChronoUnit.SECONDS));
  }
}
