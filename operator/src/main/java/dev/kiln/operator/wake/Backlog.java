package dev.kiln.operator.wake;

import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BooleanSupplier;
import org.slf4j.LoggerFactory;

/**
 * Work that should not get ahead of any other, such as a pass that only puts a new revision in a
 * status. It is started in order, when there is nothing else to do.
 */
public final class Backlog implements Executor, AutoCloseable {
  /**
   * One task starts after this many pauses in any case, so that a busy operator leaves none for
   * good.
   */
  private static final int MAX_PAUSES = 25;

  private static final Duration PAUSE = Duration.ofMillis(2);

  private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
  private final BooleanSupplier idle;
  private final Thread thread = Thread.ofVirtual().unstarted(this::run);

  private Backlog(BooleanSupplier idle) {
    this.idle = idle;
  }

  /** Takes what tells whether there is room for a task. */
  public static Backlog start(BooleanSupplier idle) {
    var backlog = new Backlog(idle);
    backlog.thread.start();
    return backlog;
  }

  @Override
  public void execute(Runnable task) {
    tasks.add(task);
  }

  private void run() {
    try {
      while (true) {
        Runnable task = tasks.take();
        for (int pauses = 0; pauses < MAX_PAUSES && !idle.getAsBoolean(); pauses++) {
          Thread.sleep(PAUSE);
        }
        try {
          task.run();
        } catch (RuntimeException e) {
          // The queue of passes may be stopping, and its successor gives every source one.
          LoggerFactory.getLogger(Backlog.class).debug("a task was dropped: {}", e.getClass());
        }
      }
    } catch (InterruptedException _) {
      // The controller has stopped.
    }
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
