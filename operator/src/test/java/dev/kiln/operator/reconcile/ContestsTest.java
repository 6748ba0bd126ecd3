package dev.kiln.operator.reconcile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.manifest.ObjectId;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ContestsTest {
  private static final ObjectId ID = ObjectId.core("ConfigMap", "shop", "a");

  private static long corrections(Duration between, Duration total) {
    var contests = new Contests();
    return Stream.iterate(
            Instant.EPOCH, now -> now.isBefore(Instant.EPOCH.plus(total)), now -> now.plus(between))
        .filter(now -> {
          boolean due = !now.isBefore(contests.pauses(now).getOrDefault(ID, now));
          if (due) {
            contests.corrected(ID, Set.of("rival"), now);
          }
          return due;
        })
        .count();
  }

  @Test
  void aRivalThatAnswersAtOnceGetsEverFewerCorrections() {
    assertThat(corrections(Duration.ofMillis(100), Duration.ofHours(1))).isBetween(15L, 30L);
  }

  @Test
  void occasionalDriftIsAlwaysCorrectedAtOnce() {
    assertThat(corrections(Duration.ofMinutes(1), Duration.ofHours(1))).isEqualTo(60);
  }

  @Test
  void aContestIsUndecidedFromTheFirstPauseUntilACorrectionHasHeld() {
    var contests = new Contests();
    for (int round = 0; round < 5; round++) {
      assertThat(contests.undecidedUntil(Instant.EPOCH)).isEmpty();
      contests.corrected(ID, Set.of("rival"), Instant.EPOCH);
    }

    Instant end = contests.undecidedUntil(Instant.EPOCH).orElseThrow();
    assertThat(end).isAfter(contests.pauses(Instant.EPOCH).get(ID));
    assertThat(contests.undecidedUntil(end)).isEmpty();
  }
}
