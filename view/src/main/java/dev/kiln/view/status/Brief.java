package dev.kiln.view.status;

import java.time.Duration;
import java.time.Instant;

/** Short forms of revisions and ages, for tables. */
public final class Brief {
  private Brief() {}

  public static String revision(String revision) {
    return revision.replaceFirst("(sha\\d+:\\p{XDigit}{8})\\p{XDigit}+$", "$1");
  }

  /** Returns the time that has passed, in the manner of {@code kubectl}. */
  public static String age(Instant since, Instant now) {
    Duration age = Duration.between(since, now);
    if (age.toMinutes() < 2) {
      return Math.max(0, age.toSeconds()) + "s";
    }
    return age.toHours() < 2
        ? age.toMinutes() + "m"
        : age.toDays() < 2 ? age.toHours() + "h" : age.toDays() + "d";
  }
}
