package dev.kiln.operator.prepare;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class IdleReleaseTest {
  private final Queue<Runnable> timers = new ArrayDeque<>();
  private final List<Duration> releases = new ArrayList<>();
  private final IdleRelease release = new IdleRelease(releases::add, timers::add);

  @Test
  void cachesAreAskedUntilTheLastUseIsOldEnoughAndAgainAfterTheNextUse() {
    release.used();
    timers.remove().run();
    release.used();
    assertThat(timers).hasSize(1);

    releases.clear();
    for (int minute = 0; minute < 100 && !timers.isEmpty(); minute++) {
      timers.remove().run();
    }
    assertThat(releases).hasSize(11).containsOnly(Duration.ofMinutes(10));

    release.used();
    assertThat(timers).hasSize(1);
  }
}
