package dev.kiln.view.fleet;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Counts the changes to watched sources, and lets readers wait for the next. */
public final class Changes {
  private long count;

  public synchronized long count() {
    return count;
  }

  synchronized void add() {
    count++;
    notifyAll();
  }

  /** Returns the count as soon as it is another than the one that was seen, or the time is up. */
  public synchronized long await(long seen, Duration limit) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    while (count == seen && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    return count;
  }
}
