package dev.kiln.e2e.rig;

import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Threads;
import java.time.Duration;
import java.time.Instant;

/** Waits for assertions. The limits are only there to end a test that has failed. */
public final class Await {
  static final Duration LIMIT = Duration.ofSeconds(Long.getLong("kiln.patience", 90));

  private Await() {}

  /** Returns as soon as an assertion passes. */
  public static void await(Runnable assertion) {
    await(LIMIT, assertion);
  }

  public static void await(Duration limit, Runnable assertion) {
    Instant deadline = Instant.now().plus(limit);
    for (long pause = 25; ; pause = Math.min(pause * 2, 400)) {
      try {
        assertion.run();
        return;
      } catch (AssertionError | ApiException e) {
        if (Instant.now().isAfter(deadline)) {
          throw e;
        }
      }
      Threads.sleep(Duration.ofMillis(pause));
    }
  }

  /** Fails if an assertion does at any time in the next two seconds. */
  public static void holds(Runnable assertion) {
    for (int i = 0; i < 5; i++) {
      Threads.sleep(Duration.ofMillis(400));
      assertion.run();
    }
  }
}
