package dev.kiln.operator.render;

import dev.kiln.crds.Reason;
import dev.kiln.engine.Limits;
import dev.kiln.operator.manifest.FailureException;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;

/**
 * Shares a heap among concurrent runs. Every program starts in one of a few lanes with small
 * limits. One that passes them starts again in the single large lane, so heavy programs wait for
 * each other and for no one else. All lanes together have half the heap, and tenants take turns in
 * them.
 *
 * <p>A program is judged by the CPU time that it uses, which does not depend on how busy the
 * machine is. The wall clock only makes a run that gets little CPU give up its lane, and queue
 * again.
 */
public final class Lanes {
  /** Why a program's result is late. */
  public enum Delay {
    /** Another program has the large lane. */
    WAITING_FOR_LARGE_LANE,
    /** The program has the large lane, after waiting for it. */
    IN_LARGE_LANE,
    /** A run's wall-clock time ended before its CPU time, so the program is run again. */
    SHORT_OF_CPU
  }

  private static final int SMALL_LANES = 4;
  private static final Duration SMALL_CPU_TIME = Duration.ofSeconds(3);

  /** A first run may last this many times its CPU time limit by the wall clock. */
  private static final int WALL_CLOCK_FACTOR = 4;

  private record Lane(FairPermits permits, Limits limits) {}

  private final Lane small;
  private final Lane large;
  private final LongSupplier nanoTime;

  /** Takes the size of the heap, and the most CPU time that one program may use. */
  public Lanes(long heapBytes, Duration cpuTime) {
    this(heapBytes, cpuTime, System::nanoTime);
  }

  Lanes(long heapBytes, Duration cpuTime, LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
    long sourceBytes = Math.min(Limits.DEFAULT.sourceBytes(), heapBytes / 32);
    large = new Lane(new FairPermits(1, 1), limits(heapBytes * 3 / 8, sourceBytes, cpuTime));
    // No tenant gets every small lane, so another tenant's program does not even wait for one run.
    small =
        new Lane(
            new FairPermits(SMALL_LANES, SMALL_LANES - 1),
            limits(
                heapBytes / 8 / SMALL_LANES,
                sourceBytes / SMALL_LANES,
                cpuTime.compareTo(SMALL_CPU_TIME) < 0 ? cpuTime : SMALL_CPU_TIME));
  }

  private static Limits limits(long memoryBytes, long sourceBytes, Duration cpuTime) {
    return Limits.DEFAULT
        .withMemoryBytes(memoryBytes)
        .withSourceBytes(sourceBytes)
        .withCpuTime(cpuTime)
        .withTime(cpuTime.multipliedBy(WALL_CLOCK_FACTOR));
  }

  /**
   * Runs a program under the limits of the first lane that it fits. A permanent failure that this
   * throws is the program's own, and never the result of a lack of CPU.
   *
   * @param onDelay is told, on the calling thread, whenever the reason for a delay changes
   */
  public <T> T run(String tenant, Consumer<Delay> onDelay, Function<Limits, T> program)
      throws InterruptedException {
    Lane lane = small;
    Limits limits = lane.limits();
    while (true) {
      try (FairPermits.Ticket ticket = lane.permits().request(tenant)) {
        await(ticket, lane.equals(large) ? onDelay : _ -> {});
        long started = nanoTime.getAsLong();
        try {
          return program.apply(limits);
        } catch (FailureException e) {
          if (Thread.interrupted()) {
            throw new InterruptedException();
          }
          Duration took = Duration.ofNanos(nanoTime.getAsLong() - started);
          if (e.failure().permanent() && took.compareTo(limits.time()) > 0) {
            // With twice the time for each new run, a program that spins reaches its CPU time limit
            // after a few of them, however slow the machine stays.
            limits = limits.withTime(limits.time().multipliedBy(2));
            onDelay.accept(Delay.SHORT_OF_CPU);
          } else if (e.failure().reason() == Reason.LIMIT_EXCEEDED && lane.equals(small)) {
            lane = large;
            limits = lane.limits();
          } else {
            throw e;
          }
        }
      }
    }
  }

  private static void await(FairPermits.Ticket ticket, Consumer<Delay> onDelay)
      throws InterruptedException {
    boolean waits = !ticket.isGranted();
    if (waits) {
      onDelay.accept(Delay.WAITING_FOR_LARGE_LANE);
    }
    ticket.await();
    if (waits) {
      onDelay.accept(Delay.IN_LARGE_LANE);
    }
  }
}
