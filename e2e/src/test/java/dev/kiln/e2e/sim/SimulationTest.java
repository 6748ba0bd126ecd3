package dev.kiln.e2e.sim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Io;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** {@code -Dsimulation.faults} makes it longer, and {@code -Dsimulation.seed} is its first seed. */
class SimulationTest {
  @Test
  @Timeout(value = 24, unit = TimeUnit.HOURS)
  void nothingIsDeletedWithoutConsentNothingIsLostAndAllConverges() {
    long first = Long.getLong("simulation.seed", 0);
    long seeds = Math.ceilDiv(Long.getLong("simulation.faults", 10_000), Simulation.FAULTS);
    long deletions =
        LongStream.range(first, first + seeds).parallel().map(seed -> run(seed).deletions()).sum();
    System.out.println(
        seeds * Simulation.FAULTS + " faults, and " + deletions + " deletions by Kiln");
    assertThat(deletions)
        .as("deletions that the oracle has judged")
        .isGreaterThanOrEqualTo(seeds - 1);
  }

  @Test
  void storiesRestartWithObjectsThatNeedNoRead() {
    assertThat(LongStream.range(0, 20).filter(seed -> run(seed).trusted() > 0).findFirst())
        .isPresent();
  }

  @Test
  void storiesRunJobsWaitForThemAndRollBack() {
    assertThat(
            LongStream.range(0, 200).filter(seed -> run(seed).releasesExercised() > 0).findFirst())
        .isPresent();
  }

  @Test
  @Timeout(value = 24, unit = TimeUnit.HOURS)
  void noSourceGoesToAnotherClusterUnaskedOrLosesAnObjectThere() {
    long first = Long.getLong("simulation.seed", 0);
    long seeds = Math.ceilDiv(Long.getLong("simulation.faults", 10_000), 2 * Simulation.FAULTS);
    int moves =
        LongStream.range(first, first + seeds)
            .parallel()
            .mapToInt(seed -> {
              var simulation = new FleetSimulation(seed);
              try {
                return simulation.run();
              } catch (AssertionError | RuntimeException e) {
                throw failure(seed, simulation.trace(), e);
              }
            })
            .sum();
    assertThat(moves).as("changes of cluster that were judged").isPositive();
  }

  @Test
  void aSeedRepeatsItsRun() {
    assertThat(run(7).trace()).hasSizeGreaterThan(Simulation.FAULTS).isEqualTo(run(7).trace());
  }

  private static Simulation run(long seed) {
    var simulation = new Simulation(seed);
    try {
      simulation.run();
      return simulation;
    } catch (AssertionError | RuntimeException e) {
      throw failure(seed, simulation.trace(), e);
    }
  }

  private static AssertionError failure(long seed, List<String> steps, Throwable e) {
    Path trace = Path.of("target", "simulation-" + seed + ".txt");
    Io.get(() -> Files.write(trace, steps));
    return new AssertionError(
        "seed " + seed + ", with its trace in " + trace + ": " + e.getMessage(), e);
  }
}
