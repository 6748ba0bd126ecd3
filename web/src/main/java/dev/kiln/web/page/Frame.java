package dev.kiln.web.page;

import dev.kiln.view.status.Brief;
import java.time.Instant;
import java.time.format.DateTimeParseException;

/**
 * What surrounds every page.
 *
 * @param changes how many the watches had seen when the page was read
 */
public record Frame(Links links, String cluster, long changes, Instant now, Page page) {
  public String age(Instant since) {
    return Brief.age(since, now);
  }

  /** Returns a time of the cluster's as an age, or as it is if it is no time. */
  public String ago(String time) {
    try {
      return age(Instant.parse(time)) + " ago";
    } catch (DateTimeParseException _) {
      return time;
    }
  }
}
