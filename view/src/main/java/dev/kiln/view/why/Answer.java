package dev.kiln.view.why;

import dev.kiln.engine.diagnostic.Cause;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one value came about. All of it is masked.
 *
 * @param subject the path of the value, after its object if it is of one
 * @param value as JSON, cut short if it is long; null if the field is not rendered
 * @param lines the first is the one that won
 * @param notes sentences about what the lines leave unsaid
 */
public record Answer(String subject, @Nullable String value, List<Line> lines, List<String> notes) {
  /**
   * One step of the account.
   *
   * @param depth 0 if it is about the value itself; else it is about the nearest line before it
   *     that is less deep
   * @param file a file, or else what stands outside any, such as {@code -D} or {@code
   *     spec.overrides}
   * @param number the line of the file, or 0 if it is none
   * @param note such as {@code default of App}, or empty
   * @param text the source text, or empty if it is not known
   */
  public record Line(
      Cause.Kind kind, int depth, String file, int number, String note, String text) {
    /** Returns the words that go before the place. */
    public String verb() {
      return switch (kind) {
        case SET -> number == 0 ? "set by" : "set at";
        case THROUGH -> "through";
        case OVERRIDDEN -> "overrides";
        case MERGED -> "merged into";
        case INPUT -> "from";
        case CALL -> "called from";
        case IF -> "as true at";
        case ELSE -> "as false at";
      };
    }

    /** Returns {@code FILE:LINE}, or what stands outside any file. */
    public String place() {
      return number == 0 ? file : file + ":" + number;
    }
  }
}
