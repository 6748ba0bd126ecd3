package dev.kiln.operator.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;

class LivenessTest {
  private Instant now = Instant.EPOCH;
  private boolean reachable = true;
  private int probes;
  private final Liveness liveness =
      new Liveness(
          () -> now,
          () -> {
            probes++;
            return reachable;
          });

  private void pass(int seconds, boolean working) {
    for (int i = 0; i < seconds; i += 5) {
      now = now.plusSeconds(5);
      if (working) {
        liveness.excuse();
      }
      liveness.examine();
    }
  }

  @Test
  void anOperatorThatWorksIsWellAndCostsNoRequest() {
    pass(600, true);
    assertThat(liveness.ailment()).isEmpty();
    assertThat(probes).isZero();
  }

  @Test
  void anOperatorThatIsStuckWhileTheServerAnswersNeedsARestartUntilItWorksAgain() {
    pass(80, false);
    assertThat(liveness.ailment()).isPresent();
    pass(5, true);
    assertThat(liveness.ailment()).isEmpty();
  }

  @Test
  void anOutageIsNoReasonAndLeavesTimeToRecoverAfterIt() {
    reachable = false;
    pass(3_600, false);
    assertThat(liveness.ailment()).isEmpty();
    reachable = true;
    pass(45, false);
    assertThat(liveness.ailment()).isEmpty();
  }
}
