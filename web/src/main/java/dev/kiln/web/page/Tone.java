package dev.kiln.web.page;

import dev.kiln.view.status.ObjectHealth;
import dev.kiln.view.status.ReleaseRow;
import dev.kiln.view.status.SourceState;
import java.util.Locale;

/** The look of a state. Each has a shape as well as a colour, and is shown beside a word. */
public enum Tone {
  GOOD("M4.5 8.3l2.4 2.4 4.6-5"),
  BAD("M5.3 5.3l5.4 5.4M10.7 5.3l-5.4 5.4"),
  WARN("M8 4.3v4.4M8 11.4v.1"),
  BUSY("M8 4.3V8l2.5 1.6"),
  IDLE("M6.2 5.2v5.6M9.8 5.2v5.6"),
  ABSENT("M5 8h6"),
  UNKNOWN("M6.1 6.3a1.9 1.9 0 1 1 2.8 1.7c-.6.3-.9.6-.9 1.2M8 11.6v.1");

  private final String shape;

  Tone(String shape) {
    this.shape = shape;
  }

  /** Returns an SVG path for a box of 16 by 16. */
  public String shape() {
    return shape;
  }

  public String css() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Tone of(SourceState state) {
    return switch (state) {
      case FAILED -> BAD;
      case ROLLED_BACK, WAITING, DRIFTED -> WARN;
      case UNKNOWN -> UNKNOWN;
      case PROGRESSING -> BUSY;
      case SUSPENDED -> IDLE;
      case READY -> GOOD;
    };
  }

  public static Tone of(ObjectHealth.State state) {
    return switch (state) {
      case HEALTHY -> GOOD;
      case PROGRESSING -> BUSY;
      case FAILED -> BAD;
      case ABSENT -> ABSENT;
      case UNKNOWN -> UNKNOWN;
    };
  }

  /** Returns the look of the reason with which a release ended. */
  public static Tone of(ReleaseRow release) {
    return switch (release.reason()) {
      case "Succeeded" -> GOOD;
      case "Progressing" -> BUSY;
      case "RolledBack", "PruneHeld", "AwaitingApproval" -> WARN;
      case "-" -> ABSENT;
      default -> BAD;
    };
  }
}
