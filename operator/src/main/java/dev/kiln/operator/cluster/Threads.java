package dev.kiln.operator.cluster;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;

/** Blocking on virtual threads. An interrupt becomes a {@link CancellationException}. */
public final class Threads {
  /** How many requests one source has in flight. More gains nothing, and crowds out others. */
  private static final int WIDTH = 12;

  private Threads() {}

  public static void sleep(Duration duration) {
    try {
      Thread.sleep(duration);
    } catch (InterruptedException e) {
      throw cancelled();
    }
  }

  static void acquire(Semaphore semaphore) {
    try {
      semaphore.acquire();
    } catch (InterruptedException e) {
      throw cancelled();
    }
  }

  /** Takes a permit, unless none is free in time. */
  static boolean tryAcquire(Semaphore semaphore, Duration patience) {
    try {
      return semaphore.tryAcquire(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      throw cancelled();
    }
  }

  /** Waits for a future that cannot fail. */
  public static void await(Future<?> future) {
    try {
      future.get();
    } catch (InterruptedException e) {
      throw cancelled();
    } catch (ExecutionException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Tells whether a future has ended, in whatever way, in time. */
  static boolean await(Future<?> future, Duration patience) {
    try {
      future.get(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException _) {
      throw cancelled();
    } catch (ExecutionException | TimeoutException | CancellationException _) {
      // The caller reads the result.
    }
    return future.isDone();
  }

  static CancellationException cancelled() {
    Thread.currentThread().interrupt();
    return new CancellationException("interrupted");
  }

  /**
   * Maps a list in parallel, keeping its order. After an exception no more items are started, and
   * it is thrown once those under way have ended.
   */
  public static <T, R> List<R> map(List<T> items, Function<T, R> function) {
    if (items.size() <= 1) {
      return items.stream().map(function).toList();
    }
    var results = new AtomicReferenceArray<R>(items.size());
    var next = new AtomicInteger();
    var failure = new AtomicReference<Throwable>();
    Runnable work =
        () -> {
          try {
            for (int i = next.getAndIncrement();
                i < items.size() && failure.get() == null;
                i = next.getAndIncrement()) {
              results.set(i, function.apply(items.get(i)));
            }
          } catch (RuntimeException | Error e) {
            failure.compareAndSet(null, e);
          }
        };
    List<Thread> workers = new ArrayList<>();
    while (workers.size() < Math.min(WIDTH, items.size())) {
      workers.add(Thread.startVirtualThread(work));
    }
    try {
      for (Thread worker : workers) {
        worker.join();
      }
    } catch (InterruptedException e) {
      workers.forEach(Thread::interrupt);
      throw cancelled();
    }
    if (failure.get() instanceof RuntimeException e) {
      throw e;
    } else if (failure.get() instanceof Error e) {
      throw e;
    }
    List<R> list = new ArrayList<>(items.size());
    for (int i = 0; i < items.size(); i++) {
      list.add(results.get(i));
    }
    return list;
  }
}
