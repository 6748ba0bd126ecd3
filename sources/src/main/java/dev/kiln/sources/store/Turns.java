package dev.kiln.sources.store;

import java.io.InterruptedIOException;

/** Downloads run on virtual threads, which nothing preempts, and end by being interrupted. */
final class Turns {
  private Turns() {}

  /** Lets other downloads run, and fails if this one has been given up. */
  @SuppressWarnings("ThreadPriorityCheck")
  static void giveWay() throws InterruptedIOException {
    if (Thread.currentThread().isVirtual()) {
      Thread.yield();
    }
    if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException("interrupted");
    }
  }
}
