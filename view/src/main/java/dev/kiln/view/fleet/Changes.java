package dev.kiln.view.fleet;

import java.time.Duration;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Counts the changes to watched sources, and lets readers wait for the next. */
public final class Changes {
  /** Each change ends a phase. */
  private final Phaser phases = new Phaser(1);

  public int count() {
    return phases.getPhase();
  }

  /** A phaser takes one arrival at a time from its one party, and several watches may call. */
  synchronized void add() {
    phases.arrive();
  }

  /** Returns the count as soon as it is another than the one that was seen, or the time is up. */
  public int await(int seen, Duration limit) throws InterruptedException {
    try {
      return phases.awaitAdvanceInterruptibly(seen, limit.toNanos(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException _) {
      return count();
    }
  }
}
