package dev.kiln.view.render;

import dev.kiln.operator.manifest.Redactor;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A line of a program, in three parts around the stretch that a message is about.
 *
 * @param marked empty if the place is the end of the line
 */
public record Excerpt(int line, String before, String marked, String after) {
  /** Of a longer line, this many characters are kept on each side of the place. */
  private static final int MARGIN = 160;

  /** A word, a string, or else one character. */
  private static final Pattern TOKEN = Pattern.compile("[\\w$]+|\"[^\"]*\"|'[^']*'|\\x00+|.?");

  private static final Pattern BLANKS = Pattern.compile(Literals.BLANK + "+");

  /** Cuts a line at a column, which counts from 1. A line that has a secret is masked first. */
  public static Excerpt of(int line, String text, int column, Redactor redactor) {
    int points = text.codePointCount(0, text.length());
    int at = text.offsetByCodePoints(0, Math.clamp(column - 1, 0, points));
    String safe = redactor.findsIn(text) ? redactor.redact(text) : text;
    if (!safe.startsWith(text.substring(0, at))) {
      // A mask before the place has moved it, so the end of the line is the only fixed point.
      at = safe.endsWith(text.substring(at)) ? safe.length() - (text.length() - at) : 0;
    }
    Matcher token = TOKEN.matcher(safe).region(at, Math.min(safe.length(), at + MARGIN));
    int end = token.lookingAt() ? token.end() : at;
    return new Excerpt(
        line,
        masked(at > MARGIN ? "…" + safe.substring(at - MARGIN, at) : safe.substring(0, at)),
        masked(safe.substring(at, end)),
        masked(
            safe.length() > end + MARGIN
                ? safe.substring(end, end + MARGIN) + "…"
                : safe.substring(end)));
  }

  private static String masked(String part) {
    return BLANKS.matcher(part).replaceAll(Redactor.MASK);
  }
}
