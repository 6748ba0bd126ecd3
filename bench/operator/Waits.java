import dev.kiln.operator.cluster.Threads;
import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Waits that end. Those of the tests pause for too long to time anything. */
final class Waits {
  static final Duration LIMIT = Duration.ofSeconds(Long.getLong("kiln.patience", 300));

  private Waits() {}

  /** Returns when a condition holds, or fails and says what it was waiting for. */
  static void until(BooleanSupplier done, Supplier<Duration> pause, Supplier<String> what) {
    Instant deadline = Instant.now().plus(LIMIT);
    while (!done.getAsBoolean()) {
      if (Instant.now().isAfter(deadline)) {
        throw new AssertionError("waited " + LIMIT.toSeconds() + " s for " + what.get());
      }
      Threads.sleep(pause.get());
    }
  }
}
