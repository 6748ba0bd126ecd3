package dev.kiln.operator.render;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.crds.Reason;
import dev.kiln.engine.Limits;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.render.Lanes.Delay;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class LanesTest {
  private static final long HEAP = 1 << 30;
  private static final Duration CPU_TIME = Duration.ofSeconds(30);

  private final AtomicLong clock = new AtomicLong();
  private final Lanes lanes = new Lanes(HEAP, CPU_TIME, clock::get);
  private final BlockingQueue<Delay> delays = new LinkedBlockingQueue<>();
  private final List<Limits> runs = Collections.synchronizedList(new ArrayList<>());

  private <T> T run(Function<Limits, T> program) throws InterruptedException {
    return lanes.run(
        "tenant",
        delays::add,
        limits -> {
          runs.add(limits);
          return program.apply(limits);
        });
  }

  private static FailureException exceeded(String limit) {
    return Failure.permanent(Reason.LIMIT_EXCEEDED, limit).exception();
  }

  private static boolean isLarge(Limits limits) {
    return limits.cpuTime().orElseThrow().equals(CPU_TIME);
  }

  /** Acts as the engine does for a program that gets one part in so many of a core. */
  private Function<Limits, String> needing(Duration cpu, int parts) {
    return limits -> {
      Duration allowed = limits.cpuTime().orElseThrow();
      Duration wall = Collections.min(List.of(cpu, allowed)).multipliedBy(parts);
      clock.addAndGet(Collections.min(List.of(wall, limits.time())).toNanos() + 1);
      if (wall.compareTo(limits.time()) > 0) {
        throw exceeded("wall clock");
      } else if (cpu.compareTo(allowed) > 0) {
        throw exceeded("CPU");
      }
      return "done";
    };
  }

  private FutureTask<String> startHeavy(Function<Limits, String> inLargeLane) {
    var task =
        new FutureTask<>(() ->
            run(limits -> {
              if (!isLarge(limits)) {
                throw exceeded("memory");
              }
              return inLargeLane.apply(limits);
            }));
    Thread.startVirtualThread(task);
    return task;
  }

  @Test
  void whileAHeavyProgramRunsASmallOneRunsTooAndAHeavyOneSaysThatItWaits() throws Exception {
    var large = new CompletableFuture<Limits>();
    var end = new CompletableFuture<String>();
    FutureTask<String> first =
        startHeavy(limits -> {
          large.complete(limits);
          return end.join();
        });
    long largeBytes = large.get().memoryBytes();
    assertThat(4 * run(Limits::memoryBytes) + largeBytes).isEqualTo(HEAP / 2);
    assertThat(delays).isEmpty();

    FutureTask<String> second = startHeavy(_ -> "second");
    assertThat(delays.take()).isEqualTo(Delay.WAITING_FOR_LARGE_LANE);
    end.complete("first");
    assertThat(List.of(first.get(), second.get())).containsExactly("first", "second");
    assertThat(delays).containsExactly(Delay.IN_LARGE_LANE);
  }

  @Test
  void aSmallProgramThatIsShortOfCpuRunsAgainInASmallLane() throws InterruptedException {
    assertThat(run(needing(Duration.ofSeconds(1), 30))).isEqualTo("done");
    assertThat(runs).hasSize(3).noneMatch(LanesTest::isLarge);
    assertThat(delays).containsExactly(Delay.SHORT_OF_CPU, Delay.SHORT_OF_CPU);
  }

  @Test
  void aHeavyProgramSucceedsOnAMachineThatStaysSlow() throws InterruptedException {
    assertThat(run(needing(Duration.ofSeconds(29), 100))).isEqualTo("done");
  }

  @Test
  void aProgramThatSpinsRunsOnceInEachKindOfLane() {
    assertThatThrownBy(() -> run(needing(Duration.ofDays(1), 2))).hasMessage("CPU");
    assertThat(runs).map(LanesTest::isLarge).containsExactly(false, true);
    assertThat(delays).isEmpty();
  }

  @Test
  void aProgramThatSpinsOnASlowMachineEndsAfterLessThanThreeTimesItsCpuTime() {
    int parts = 100;
    assertThatThrownBy(() -> run(needing(Duration.ofDays(1), parts))).hasMessage("CPU");
    assertThat(Duration.ofNanos(clock.get()).dividedBy(parts))
        .isLessThan(CPU_TIME.plusSeconds(3).multipliedBy(3));
  }

  @Test
  void anyOtherFailureIsNotRunAgain() {
    assertThatThrownBy(() ->
            run(_ -> {
              throw Failure.permanent(Reason.COMPILE_ERROR, "wrong").exception();
            }))
        .hasMessage("wrong");
    assertThat(runs).hasSize(1);
  }

  @Test
  void aCancelledRunIsNotTakenForAHeavyOne() {
    assertThatThrownBy(() ->
            run(_ -> {
              Thread.currentThread().interrupt();
              throw exceeded("the run was cancelled");
            }))
        .isInstanceOf(InterruptedException.class);
    assertThat(runs).hasSize(1);
  }
}
