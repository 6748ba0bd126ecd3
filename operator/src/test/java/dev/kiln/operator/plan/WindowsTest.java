package dev.kiln.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.Yaml;
import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WindowsTest {
  private static String opening(String windows, String now) {
    return Windows.closed(
            Yaml.source("windows: [" + windows + "]").getSpec().windows(), Instant.parse(now))
        .map(closed ->
            closed.why().message().contains("next opening")
                ? closed.until().toString()
                : closed.why().message())
        .orElse("open");
  }

  @ParameterizedTest
  @CsvSource({
    "2030-01-07T08:59:59Z, 2030-01-07T09:00:00Z",
    "2030-01-07T09:00:00Z, open",
    "2030-01-07T11:59:59.500Z, open",
    "2030-01-07T12:00:00Z, 2030-01-07T13:00:00Z",
    "2030-01-07T17:00:00Z, 2030-01-08T09:00:00Z",
    "2030-01-11T17:00:00Z, 2030-01-14T09:00:00Z"
  })
  void aReleaseMayBeginInAnAllowedTimeThatIsNotDenied(String now, String expected) {
    assertThat(
            opening(
                "{kind: Allow, schedule: '0 9 * * MON-FRI', duration: 8h}, {kind: Deny, schedule: '0 12 * * *', duration: 1h}",
                now))
        .isEqualTo(expected);
  }

  /**
   * Berlin's clocks go from 02:00 to 03:00 on 31 March 2030, and from 03:00 to 02:00 on 27 October.
   */
  @ParameterizedTest
  @CsvSource({
    "Allow, 0 9 * * *, 1h, 2030-03-30T09:00:00Z, 2030-03-31T07:00:00Z",
    "Allow, 0 9 * * *, 1h, 2030-10-26T08:00:00Z, 2030-10-27T08:00:00Z",
    "Allow, 30 2 * * *, 10m, 2030-03-30T12:00:00Z, 2030-03-31T01:30:00Z",
    "Deny, 30 2 * * *, 10m, 2030-03-31T01:35:00Z, 2030-03-31T01:40:00Z",
    "Allow, 30 2 * * *, 10m, 2030-10-27T00:35:00Z, open",
    "Allow, 30 2 * * *, 10m, 2030-10-27T00:45:00Z, 2030-10-28T01:30:00Z",
    "Deny, 0 * * * *, 30m, 2030-10-27T01:10:00Z, 2030-10-27T01:30:00Z",
    "Deny, 0 22 * * *, 8h, 2030-03-31T04:30:00Z, 2030-03-31T05:00:00Z"
  })
  void aChangeOfDaylightSavingTimeLosesNoWindowAndRepeatsNone(
      String kind, String schedule, String duration, String now, String expected) {
    assertThat(
            opening(
                "{kind: %s, schedule: '%s', duration: %s, timeZone: Europe/Berlin}"
                    .formatted(kind, schedule, duration),
                now))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          kind: Deny, schedule: "* * * * *", duration: 1h                       | no opening in sight
          kind: Allow, schedule: "0 0 31 2 *", duration: 1h                     | never open
          kind: Allow, schedule: "0 25 * * *", duration: 1h                     | spec.windows[0].schedule
          kind: Deny, schedule: "0 0 * * *", duration: 1h, timeZone: Mars/Crater | spec.windows[0].timeZone
          """)
  void windowsThatNeverOpenOrCannotBeReadHoldEveryReleaseAndSaySo(String window, String expected) {
    assertThat(opening("{" + window + "}", "2030-01-07T08:00:00Z")).contains(expected);
  }
}
