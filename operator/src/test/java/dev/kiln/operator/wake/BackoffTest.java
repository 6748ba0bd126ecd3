package dev.kiln.operator.wake;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;

class BackoffTest {
  @Test
  void pausesGrowWhileTheSameWorkFailsAndStartAgainForOtherWork() {
    var backoff = new Backoff();
    backoff.attempt("one");
    assertThat(backoff.next(Instant.ofEpochSecond(0))).hasMillis(500);
    backoff.attempt("one");
    assertThat(backoff.next(Instant.ofEpochSecond(60))).hasSeconds(30);
    assertThat(backoff.next(Instant.ofEpochSecond(3_600))).hasMinutes(5);
    backoff.attempt("two");
    assertThat(backoff.next(Instant.ofEpochSecond(3_601))).hasMillis(500);
  }
}
