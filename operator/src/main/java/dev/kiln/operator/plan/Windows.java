package dev.kiln.operator.plan;

import dev.kiln.crds.Reason;
import dev.kiln.crds.Window;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Decides whether {@code spec.windows} let a release begin, and else when they will. */
public final class Windows {
  /** Bounds the search for an opening, which a dense schedule makes a minute at a time. */
  private static final int MAX_LOOKS = 10_000;

  /**
   * A time at which no release may begin.
   *
   * @param until when to ask again
   */
  public record Closed(Failure why, Instant until) {}

  private Windows() {}

  /** Returns why no release may begin now, if none may. A window that cannot be read lets none. */
  public static Optional<Closed> closed(List<Window> windows, Instant now) {
    List<Schedule> schedules;
    try {
      schedules = read(windows);
    } catch (FailureException e) {
      return Optional.of(new Closed(e.failure(), Instant.MAX));
    }
    Instant time = now;
    for (int looks = 0; looks < MAX_LOOKS && !time.equals(Instant.MAX); looks += schedules.size()) {
      Instant next = notBefore(schedules, time);
      if (next.equals(time)) {
        return time.equals(now)
            ? Optional.empty()
            : Optional.of(held("The next opening is at " + time + ".", time));
      }
      time = next;
    }
    return Optional.of(
        held(
            time.equals(Instant.MAX) ? "They never open." : "There is no opening in sight.", time));
  }

  /** Returns what is wrong with some windows, if anything is. */
  public static Optional<Failure> fault(List<Window> windows) {
    try {
      var _ = read(windows);
      return Optional.empty();
    } catch (FailureException e) {
      return Optional.of(e.failure());
    }
  }

  private static List<Schedule> read(List<Window> windows) {
    return IntStream.range(0, windows.size())
        .mapToObj(index -> Schedule.of(windows.get(index), "spec.windows[" + index + "]"))
        .toList();
  }

  private static Closed held(String opening, Instant until) {
    return new Closed(
        Failure.temporary(Reason.OUTSIDE_WINDOW, "spec.windows hold a new release. " + opening),
        until);
  }

  /**
   * Returns a time itself if a release may begin then, and else a later one before which none may.
   */
  private static Instant notBefore(List<Schedule> schedules, Instant time) {
    Instant denied = time;
    Instant allowed = schedules.stream().anyMatch(Schedule::allows) ? Instant.MAX : time;
    for (Schedule schedule : schedules) {
      Instant start = schedule.firstStartAfter(time.minus(schedule.duration()));
      if (schedule.allows()) {
        allowed = Collections.min(List.of(allowed, start));
      } else if (!start.isAfter(time)) {
        denied = Collections.max(List.of(denied, start.plus(schedule.duration())));
      }
    }
    return Collections.max(List.of(allowed, denied));
  }
}
