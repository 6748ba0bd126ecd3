package dev.kiln.operator.prepare;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Has caches give back what has not been used for ten minutes. It asks them each minute, and stops
 * once they must be empty, so that there is nothing to close.
 */
final class IdleRelease {
  static final Duration PERIOD = Duration.ofMinutes(1);
  private static final Duration IDLE = Duration.ofMinutes(10);

  private final Consumer<Duration> release;
  private final Executor afterPeriod;
  private long periodsLeft;

  /**
   * Prepares to release.
   *
   * @param release drops what has been idle for the given time
   * @param afterPeriod runs a task when one {@link #PERIOD} has passed
   */
  IdleRelease(Consumer<Duration> release, Executor afterPeriod) {
    this.release = release;
    this.afterPeriod = afterPeriod;
  }

  synchronized void used() {
    if (periodsLeft == 0) {
      afterPeriod.execute(this::tick);
    }
    // The period that is under way may be nearly over, so it does not count.
    periodsLeft = IDLE.dividedBy(PERIOD) + 1;
  }

  private void tick() {
    synchronized (this) {
      if (--periodsLeft > 0) {
        afterPeriod.execute(this::tick);
      }
    }
    release.accept(IDLE);
  }
}
