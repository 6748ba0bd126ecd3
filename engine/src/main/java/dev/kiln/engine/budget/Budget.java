package dev.kiln.engine.budget;

import dev.kiln.engine.source.KclError;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What one run may still spend. It belongs to the run's thread.
 *
 * <p>Memory is charged before it is allocated, and given back only where the evaluator can show
 * that it is garbage (see {@link #release}), so the count is an upper bound on what is alive.
 */
public final class Budget {
  /** The clock and the interrupt flag are read once in this many units of work. */
  private static final int SLICE = 1 << 14;

  private static final Duration FOREVER = Duration.ofNanos(Long.MAX_VALUE);

  /** More than any run allocates, and small enough that a sum of such holds does not overflow. */
  private static final long MOST_RETAINED = 1L << 34;

  private final long maxSteps;
  private final long maxBytes;
  private final int maxDepth;
  private final Duration time;
  private final @Nullable Duration cpuTime;
  private final long started = System.nanoTime();
  private final long cpuAtStart;
  private long steps;
  private long bytes;
  private long retained;
  private long untilClock = SLICE;
  private int depth;

  /** Starts the clocks. {@code cpuTime} is null if only the wall clock limits the run. */
  public Budget(
      long maxSteps, long maxBytes, int maxDepth, Duration time, @Nullable Duration cpuTime) {
    this.maxSteps = maxSteps;
    this.maxBytes = maxBytes;
    this.maxDepth = maxDepth;
    this.time = time;
    this.cpuTime = cpuTime;
    cpuAtStart = cpuTime == null ? 0 : CpuClock.nanos();
  }

  /** Returns a budget for work that is known to be small, or was paid for already. */
  public static Budget unlimited() {
    return new Budget(Long.MAX_VALUE, Long.MAX_VALUE, Integer.MAX_VALUE, FOREVER, null);
  }

  /** Spends a step: a call, an instantiation or a turn of a loop. */
  public void step() {
    steps(1);
  }

  /** Spends several steps at once. */
  public void steps(long count) {
    if (count > maxSteps - steps) {
      throw KclError.limit("the program passed the step limit of " + maxSteps);
    }
    steps += count;
    work(count);
  }

  /** Notes work that only the time limit bounds, such as scanning so many words of memory. */
  public void work(long units) {
    untilClock -= units;
    if (untilClock < 0) {
      checkClock();
    }
  }

  /** Ends the run if its time is over, or its thread was interrupted. */
  public void checkClock() {
    untilClock = SLICE;
    if (!time.equals(FOREVER) && Thread.currentThread().isInterrupted()) {
      throw KclError.limit("the run was cancelled");
    }
    Duration elapsed = Duration.ofNanos(System.nanoTime() - started);
    // Reading the CPU clock takes a system call, and it cannot be ahead of the wall clock.
    if (cpuTime != null
        && elapsed.compareTo(cpuTime) > 0
        && Duration.ofNanos(CpuClock.nanos() - cpuAtStart).compareTo(cpuTime) > 0) {
      throw KclError.limit(
          "the program passed the CPU time limit of " + cpuTime.toMillis() + " ms");
    }
    if (elapsed.compareTo(time) > 0) {
      throw KclError.limit("the program passed the time limit of " + time.toMillis() + " ms");
    }
  }

  /** Charges for memory that is about to be allocated. */
  public void allocate(long size) {
    if (size > maxBytes - bytes) {
      throw memoryError();
    }
    bytes += size;
    work(size >> 5);
  }

  /** Charges for one array or string of so many elements, which the JVM must be able to index. */
  public void allocate(long count, int elementSize) {
    if (count > Integer.MAX_VALUE / 4) {
      throw memoryError();
    }
    allocate(24 + Math.max(0, count) * elementSize);
  }

  private KclError memoryError() {
    String size = maxBytes % (1 << 20) == 0 ? (maxBytes >> 20) + " MiB" : maxBytes + " bytes";
    return KclError.limit("the program passed the memory limit of " + size);
  }

  /** Returns the bytes that are charged now. */
  public long bytes() {
    return bytes;
  }

  /** Returns a number that grows by each byte that {@link #release} could give back. */
  public long mark() {
    return bytes - retained;
  }

  /**
   * The write barrier. Whatever stores a value where it outlives the call that made it calls this
   * with the value's size, so that no call in progress gives those bytes back.
   *
   * @return the bytes that are now held, for {@link #unretain}
   */
  public long retain(long size) {
    long held = Math.clamp(size, 0, Math.min(maxBytes, MOST_RETAINED));
    retained += held;
    return held;
  }

  /** Ends a hold, because the place that was written to has become part of a result. */
  public void unretain(long held) {
    retained -= held;
  }

  /** Gives back what was charged since a mark, but for the bytes that are still reachable. */
  public void release(long mark, long reachable) {
    bytes -= Math.max(0, mark() - mark - reachable);
  }

  /** Goes one call, instantiation or level of a value deeper. Pair it with {@link #leave}. */
  public void enter() {
    if (depth >= maxDepth) {
      throw KclError.limit("the program passed the depth limit of " + maxDepth)
          .hint("look for a lambda, a schema or a value that holds itself without end");
    }
    step();
    depth++;
  }

  public void leave() {
    depth--;
  }
}
