package dev.kiln.sources.oci;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeadersTest {
  @Test
  void theBearerChallengeIsFoundAmongOthers() {
    assertThat(
            Challenge.bearer(
                List.of(
                    "Basic realm=\"Bearer of news\"",
                    "bearer realm=\"https://a.test/t\", service=a.test,scope=\"r:a:pull,push r:\\\"b\"",
                    "Other realm=\"x\"")))
        .hasValue(new Challenge("https://a.test/t", "a.test", List.of("r:a:pull,push", "r:\"b")));
    assertThat(Challenge.bearer(List.of("Basic realm=\"Bearer\""))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          7                             | PT7S
          Thu, 01 Jan 1970 00:02:00 GMT | PT1M
          Thu, 01 Jan 1970 00:00:00 GMT | PT0S
          999999999999999999            | PT1H
          soon                          |
          """)
  void retryAfterIsSecondsOrADate(String header, Duration pause) {
    assertThat(Pauses.asked(header, Instant.ofEpochSecond(60)))
        .isEqualTo(Optional.ofNullable(pause));
  }
}
