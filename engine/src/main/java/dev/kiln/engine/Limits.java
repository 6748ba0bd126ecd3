package dev.kiln.engine;

import dev.kiln.engine.budget.Budget;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The bounds of one run. A run that passes one fails with {@link Result.Kind#LIMIT_EXCEEDED}. */
public final class Limits {
  /** Bounds that are far above real programs, and that a heap of 1 GiB holds. */
  public static final Limits DEFAULT =
      new Limits(64L << 20, 500, 2_000, 500_000_000, 512L << 20, Duration.ofMinutes(1), null);

  private final long sourceBytes;
  private final int nesting;
  private final int depth;
  private final long steps;
  private final long memoryBytes;
  private final Duration time;
  private final @Nullable Duration cpuTime;

  private Limits(
      long sourceBytes,
      int nesting,
      int depth,
      long steps,
      long memoryBytes,
      Duration time,
      @Nullable Duration cpuTime) {
    if (sourceBytes < 1 || nesting < 1 || depth < 1 || steps < 1 || memoryBytes < 1) {
      throw new IllegalArgumentException("a limit must be at least 1");
    }
    if (!time.isPositive() || (cpuTime != null && !cpuTime.isPositive())) {
      throw new IllegalArgumentException("the time limit must be more than zero");
    }
    this.sourceBytes = sourceBytes;
    this.nesting = nesting;
    this.depth = depth;
    this.steps = steps;
    this.memoryBytes = memoryBytes;
    this.time = time;
    this.cpuTime = cpuTime;
  }

  /** Starts the clocks of a run. */
  Budget start() {
    return new Budget(steps, memoryBytes, depth, time, cpuTime);
  }

  /** Returns the most bytes that the program's files, with all that they import, may have. */
  public long sourceBytes() {
    return sourceBytes;
  }

  /** Returns how deep brackets and blocks may nest in a file. */
  public int nesting() {
    return nesting;
  }

  /** Returns how deep calls and instantiations, and the values that they build, may nest. */
  public int depth() {
    return depth;
  }

  /** Returns how many steps a run may take: calls, instantiations and turns of a loop. */
  public long steps() {
    return steps;
  }

  /** Returns how many bytes a run's values and output may take. */
  public long memoryBytes() {
    return memoryBytes;
  }

  /** Returns how long a run may take by the wall clock. */
  public Duration time() {
    return time;
  }

  /**
   * Returns how much CPU time a run's thread may use, if that is limited. Unlike {@link #time()},
   * it does not pass while the machine is busy with other work, or the process is paused.
   */
  public Optional<Duration> cpuTime() {
    return Optional.ofNullable(cpuTime);
  }

  /** Returns these limits with another {@link #sourceBytes()}. */
  public Limits withSourceBytes(long sourceBytes) {
    return new Limits(sourceBytes, nesting, depth, steps, memoryBytes, time, cpuTime);
  }

  /** Returns these limits with another {@link #nesting()}. */
  public Limits withNesting(int nesting) {
    return new Limits(sourceBytes, nesting, depth, steps, memoryBytes, time, cpuTime);
  }

  /** Returns these limits with another {@link #depth()}. */
  public Limits withDepth(int depth) {
    return new Limits(sourceBytes, nesting, depth, steps, memoryBytes, time, cpuTime);
  }

  /** Returns these limits with another {@link #steps()}. */
  public Limits withSteps(long steps) {
    return new Limits(sourceBytes, nesting, depth, steps, memoryBytes, time, cpuTime);
  }

  /** Returns these limits with another {@link #memoryBytes()}. */
  public Limits withMemoryBytes(long memoryBytes) {
    return new Limits(sourceBytes, nesting, depth, steps, memoryBytes, time, cpuTime);
  }

  /** Returns these limits with another {@link #time()}. */
  public Limits withTime(Duration time) {
    return new Limits(sourceBytes, nesting, depth, steps, memoryBytes, time, cpuTime);
  }

  /** Returns these limits with another {@link #cpuTime()}. */
  public Limits withCpuTime(Duration cpuTime) {
    return new Limits(sourceBytes, nesting, depth, steps, memoryBytes, time, cpuTime);
  }
}
