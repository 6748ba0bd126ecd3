package dev.kiln.tools.lsp;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one thread that handles messages, in their order. All of a server's state is its own. */
final class Worker {
  /** Holds a walk of the deepest syntax that the parser admits. */
  private static final long STACK_BYTES = 64 << 20;

  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(
          1, Thread.ofPlatform().name("kiln-lsp").daemon().stackSize(STACK_BYTES).factory());
  private final Failures failures;

  Worker(Failures failures) {
    this.failures = failures;
    thread.setRemoveOnCancelPolicy(true);
    thread.setRejectedExecutionHandler((_, _) -> {});
  }

  /** Answers a request, unless the editor has cancelled it by its turn. */
  <T> CompletableFuture<T> answer(Supplier<@Nullable T> work) {
    return CompletableFuture.supplyAsync(work, thread);
  }

  void run(Runnable work) {
    var _ = after(Duration.ZERO, work);
  }

  Future<?> after(Duration delay, Runnable work) {
    return thread.schedule(
        () -> {
          try {
            work.run();
          } catch (RuntimeException | VirtualMachineError e) {
            failures.report(e);
          }
        },
        delay.toNanos(),
        TimeUnit.NANOSECONDS);
  }

  void stop() {
    thread.shutdownNow();
  }
}
