package dev.kiln.operator.server;

import dev.kiln.operator.cluster.Threads;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a restart would help. It would if the operator has been getting nowhere for a
 * while, though all that time a new process could have reached the API server. It would not if that
 * is down, or refuses the operator.
 */
final class Liveness implements AutoCloseable {
  /** The operator's main loop comes round every second, and may wait for a request or two. */
  private static final Duration QUIET = Duration.ofSeconds(10);

  /** Longer than the operator takes to recover by itself once the API server is back. */
  private static final Duration PATIENCE = Duration.ofSeconds(50);

  private static final Duration PAUSE = Duration.ofSeconds(5);

  private final InstantSource clock;
  private final BooleanSupplier newProcessCouldStart;
  private final Thread thread = Thread.ofVirtual().unstarted(this::run);
  private volatile Instant excused;
  private volatile @Nullable Instant reachableSince;

  Liveness(InstantSource clock, BooleanSupplier newProcessCouldStart) {
    this.clock = clock;
    this.newProcessCouldStart = newProcessCouldStart;
    excused = clock.instant();
  }

  Liveness start() {
    thread.start();
    return this;
  }

  /** Notes that the operator works, or that it is kept from working by an answer of the server. */
  void excuse() {
    excused = clock.instant();
    reachableSince = null;
  }

  /** Tries what a new process would, but only while the operator gets nowhere. */
  void examine() {
    Instant last = excused;
    boolean reachable =
        clock.instant().isAfter(last.plus(QUIET)) && newProcessCouldStart.getAsBoolean();
    if (!reachable || !last.equals(excused)) {
      reachableSince = null;
    } else if (reachableSince == null) {
      reachableSince = clock.instant();
    }
  }

  /** Returns why the operator should be restarted, or nothing if it should not. */
  Optional<String> ailment() {
    Instant since = reachableSince;
    return since != null && clock.instant().isAfter(since.plus(PATIENCE))
        ? Optional.of(
            "the operator has not worked since "
                + excused.truncatedTo(ChronoUnit.SECONDS)
                + ", though a new process could reach the API server")
        : Optional.empty();
  }

  private void run() {
    try {
      while (!Thread.currentThread().isInterrupted()) {
        Threads.sleep(PAUSE);
        examine();
      }
    } catch (CancellationException e) {
      // The operator is stopping.
    }
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
