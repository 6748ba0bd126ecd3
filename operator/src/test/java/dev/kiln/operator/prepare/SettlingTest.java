package dev.kiln.operator.prepare;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SettlingTest {
  private final Settling settling = new Settling();
  private Instant now = Instant.EPOCH;

  private List<Long> pauses(int changes, Duration apart, boolean own) {
    return Stream.generate(
            () -> {
              now = now.plus(apart);
              Duration pause = settling.changed(now, now, own);
              now = now.plus(pause);
              return pause.toSeconds();
            })
        .limit(changes)
        .toList();
  }

  @Test
  void pausesDoubleUpToFiveMinutesAndEndWithQuiet() {
    assertThat(pauses(19, Duration.ofMillis(50), true))
        .containsExactly(
            0L, 0L, 0L, 0L, 0L, 0L, 0L, 0L, 0L, 2L, 4L, 8L, 16L, 32L, 64L, 128L, 256L, 300L, 300L);
    assertThat(pauses(100, Duration.ofSeconds(31), true)).containsOnly(0L);
  }

  @Test
  void aBurstOfOthersChangesIsFollowedForLonger() {
    assertThat(pauses(50, Duration.ofMillis(50), false).indexOf(2L)).isEqualTo(49);
  }
}
