package dev.kiln.sources.templating;

import dev.kiln.engine.Limits;
import dev.kiln.engine.host.Charts;
import java.time.Duration;
import java.util.Optional;

/**
 * What helm may take in one run of a program. Its times count for all of the run's charts together.
 */
final class Allowance {
  /** What helm needs whatever the chart. */
  private static final long BASE_MEMORY = 96 << 20;

  private static final long MAX_OUTPUT = 64 << 20;
  private static final Duration MAX_TIME = Duration.ofMinutes(1);

  private final Limits limits;
  private Duration spent = Duration.ZERO;
  private Duration spentCpu = Duration.ZERO;

  Allowance(Limits limits) {
    this.limits = limits;
  }

  long memoryBytes() {
    return BASE_MEMORY + limits.memoryBytes();
  }

  int outputBytes() {
    return (int) Math.min(MAX_OUTPUT, limits.memoryBytes() / 4);
  }

  /** It ends before the program's own, so that the error names the chart. */
  private Duration time() {
    Duration half = limits.time().dividedBy(2);
    return half.compareTo(MAX_TIME) < 0 ? half : MAX_TIME;
  }

  /** Throws if a process that has taken so much has passed a limit. */
  void check(Duration elapsed, Duration cpu, long memory, boolean tooMuchOutput) {
    Optional<Duration> cpuTime = limits.cpuTime();
    if (tooMuchOutput) {
      throw passed("output", size(outputBytes()));
    } else if (memory > memoryBytes()) {
      throw passed("memory", size(memoryBytes()));
    } else if (cpuTime.isPresent() && spentCpu.plus(cpu).compareTo(cpuTime.get()) > 0) {
      throw passed("CPU time", cpuTime.get().toMillis() + " ms");
    } else if (spent.plus(elapsed).compareTo(time()) > 0) {
      throw passed("time", time().toMillis() + " ms");
    }
  }

  /** Notes what a process took that has ended. */
  void spend(Duration elapsed, Duration cpu) {
    spent = spent.plus(elapsed);
    spentCpu = spentCpu.plus(cpu);
  }

  private static String size(long bytes) {
    return bytes < 1 << 20 ? bytes + " bytes" : (bytes >> 20) + " MiB";
  }

  private static Charts.Failure passed(String what, String limit) {
    return Charts.Failure.limit("helm passed the " + what + " limit of " + limit);
  }
}
