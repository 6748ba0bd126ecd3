package dev.kiln.operator.wake;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Pauses between attempts that grow with the time for which something has been failing. */
public final class Backoff {
  private static final long MIN_MILLIS = 500;
  private static final long MAX_MILLIS = Duration.ofMinutes(5).toMillis();

  private @Nullable Instant since;
  private @Nullable Object work;

  /** Says what is being tried. The pauses start again if that is something else than before. */
  public void attempt(Object what) {
    if (!what.equals(work)) {
      work = what;
      reset();
    }
  }

  public Duration next(Instant now) {
    if (since == null) {
      since = now;
    }
    return Duration.ofMillis(
        Math.clamp(Duration.between(since, now).toMillis() / 2, MIN_MILLIS, MAX_MILLIS));
  }

  public void reset() {
    since = null;
  }
}
