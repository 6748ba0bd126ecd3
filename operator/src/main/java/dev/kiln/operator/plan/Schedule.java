package dev.kiln.operator.plan;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import dev.kiln.crds.Durations;
import dev.kiln.crds.Reason;
import dev.kiln.crds.Window;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * When one window opens. The cron library is asked about the wall clock alone, so that a change of
 * daylight saving time loses no window: a start in an hour that is skipped comes an hour later, and
 * one in an hour that is repeated comes the first time.
 *
 * @param hourly whether it starts in every hour, and so in both rounds of a repeated one
 */
record Schedule(
    boolean allows, ExecutionTime times, boolean hourly, Duration duration, ZoneId zone) {
  private static final CronParser PARSER =
      new CronParser(CronDefinitionBuilder.instanceDefinitionFor(CronType.UNIX));

  /**
   * Throws {@link FailureException} if the window, which is at a field of the spec, cannot be read.
   */
  static Schedule of(Window window, String field) {
    ZoneId zone;
    try {
      zone = ZoneId.of(Objects.requireNonNullElse(window.timeZone(), "UTC"));
    } catch (DateTimeException e) {
      throw invalid(
          field + ".timeZone `" + window.timeZone() + "` is not a zone such as Europe/Berlin");
    }
    try {
      String schedule = window.schedule().strip();
      return new Schedule(
          window.kind() == Window.Kind.ALLOW,
          ExecutionTime.forCron(PARSER.parse(schedule).validate()),
          schedule.matches("\\S+\\s+\\*\\s.*"),
          Durations.parse(window.duration()),
          zone);
    } catch (IllegalArgumentException e) {
      throw invalid(
          field
              + ".schedule `"
              + window.schedule()
              + "` is not five fields of cron, such as `0 9 * * 1-5`");
    }
  }

  private static FailureException invalid(String why) {
    return Failure.permanent(
            Reason.OUTSIDE_WINDOW, why + ", so no release begins until it is mended.")
        .exception();
  }

  /** Returns the first start after a time, or {@link Instant#MAX} if there is none. */
  Instant firstStartAfter(Instant time) {
    // Around a change, the wall clock's order is not that of time, so the search is wider there.
    ZoneOffsetTransition change = zone.getRules().nextTransition(time.minus(Duration.ofHours(3)));
    Duration margin =
        change != null && change.getInstant().isBefore(time.plus(Duration.ofHours(3)))
            ? change.getDuration().abs()
            : Duration.ZERO;
    LocalDateTime now = LocalDateTime.ofInstant(time, zone);
    LocalDateTime wall = now.minus(margin).truncatedTo(ChronoUnit.MINUTES);
    Instant first = Instant.MAX;
    while (first.equals(Instant.MAX) || wall.isBefore(now.plus(margin))) {
      Optional<LocalDateTime> next =
          times.nextExecution(wall.atZone(ZoneOffset.UTC)).map(start -> start.toLocalDateTime());
      if (next.isEmpty()) {
        break;
      }
      wall = next.get();
      var start = wall.atZone(zone);
      for (Instant one :
          List.of(
              start.toInstant(), (hourly ? start.withLaterOffsetAtOverlap() : start).toInstant())) {
        if (one.isAfter(time) && one.isBefore(first)) {
          first = one;
        }
      }
    }
    return first;
  }
}
