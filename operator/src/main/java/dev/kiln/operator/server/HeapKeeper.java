package dev.kiln.operator.server;

import dev.kiln.operator.cluster.Threads;
import java.time.Duration;
import java.util.concurrent.CancellationException;

/**
 * Keeps the process's memory in proportion to what is in use. The serial collector enlarges its old
 * generation instead of collecting it, until the heap's limit is reached, so garbage alone would
 * fill the container.
 */
public final class HeapKeeper implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(500);
  private static final long SLACK = 16 << 20;

  private final Thread thread = Thread.ofVirtual().unstarted(HeapKeeper::run);

  public HeapKeeper start() {
    thread.start();
    return this;
  }

  /** A share of the size is allowed, so that a heap which really grows is seldom collected. */
  static boolean isDue(long sizeAfterCollection, long size) {
    return size - sizeAfterCollection > Math.max(SLACK, sizeAfterCollection / 4);
  }

  private static void run() {
    Runtime runtime = Runtime.getRuntime();
    long settled = runtime.totalMemory();
    try {
      while (true) {
        Threads.sleep(POLL);
        if (isDue(settled, runtime.totalMemory())) {
          System.gc();
          settled = runtime.totalMemory();
        }
        // A collection that the JVM began may have shrunk the heap.
        settled = Math.min(settled, runtime.totalMemory());
      }
    } catch (CancellationException _) {
      // The process is stopping.
    }
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
