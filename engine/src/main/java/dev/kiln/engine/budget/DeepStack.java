package dev.kiln.engine.budget;

import static java.util.Objects.requireNonNull;

import java.util.Deque;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs work on a thread whose stack holds the deepest recursion that the limits allow. */
public final class DeepStack {
  private static final long BYTES_PER_LEVEL = 32 << 10;
  private static final long USUAL_BYTES = 64 << 20;
  private static final long MOST_BYTES = 1 << 30;

  /**
   * Executors of one thread each, the last used first. A caller puts its own back, so it mostly
   * gets the same thread again, and the two stay on one core. A shared pool hands it any thread,
   * and the kernel then often runs two of them on one core while another core is idle.
   */
  private static final Deque<Executor> IDLE = new ConcurrentLinkedDeque<>();

  private DeepStack() {}

  /** Its thread ends after an idle minute, which gives back the stack pages that it touched. */
  private static Executor executor() {
    Executor idle = IDLE.pollFirst();
    return idle != null
        ? idle
        : new ThreadPoolExecutor(
            0,
            1,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(),
            task -> thread(task, USUAL_BYTES));
  }

  private static Thread thread(Runnable task, long bytes) {
    return Thread.ofPlatform()
        .name("kiln-engine")
        .daemon()
        .inheritInheritableThreadLocals(false)
        .stackSize(bytes)
        .unstarted(task);
  }

  /** Waits for the work. An interrupt is passed on to it, and stays set on the caller. */
  public static <T> T call(int depth, Supplier<T> work) {
    long bytes = Math.min(MOST_BYTES, depth * BYTES_PER_LEVEL);
    if (bytes > USUAL_BYTES) {
      return callOn(task -> thread(task, bytes).start(), work);
    }
    Executor executor = executor();
    try {
      return callOn(executor, work);
    } finally {
      IDLE.addFirst(executor);
    }
  }

  private static <T> T callOn(Executor executor, Supplier<T> work) {
    Worker<T> worker = new Worker<>(work);
    FutureTask<T> task = new FutureTask<>(worker);
    try {
      executor.execute(task);
    } catch (OutOfMemoryError e) {
      // No thread could be started, and the task is queued for the next one that can.
      task.cancel(false);
      throw e;
    }
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return task.get();
        } catch (InterruptedException _) {
          interrupted = true;
          worker.interrupt();
        } catch (ExecutionException e) {
          if (e.getCause() instanceof Error error) {
            throw error;
          }
          throw (RuntimeException) requireNonNull(e.getCause());
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Work that can be interrupted, and still gives its result. */
  private static final class Worker<T> implements Callable<T> {
    private final Supplier<T> work;
    private @Nullable Thread thread;
    private boolean interrupted;

    Worker(Supplier<T> work) {
      this.work = work;
    }

    @Override
    public T call() {
      runOn(Thread.currentThread());
      try {
        return work.get();
      } finally {
        runOn(null);
      }
    }

    private synchronized void runOn(@Nullable Thread running) {
      thread = running;
      if (interrupted) {
        interrupt();
      }
    }

    synchronized void interrupt() {
      interrupted = true;
      if (thread != null) {
        thread.interrupt();
      }
    }
  }
}
