package dev.kiln.tools.format;

import dev.kiln.engine.source.Span;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The lines on which things stood before formatting. Most of the layout follows from them. */
final class Lines {
  private static final Pattern GAP = Pattern.compile("(?:[\\s,]++|#[^\\n]*+)*+");

  private final String text;
  private final int[] starts;
  private int reached = -1;

  Lines(String text) {
    this.text = text;
    starts = IntStream.iterate(0, at -> at >= 0, at -> nextStart(text, at)).toArray();
  }

  private static int nextStart(String text, int at) {
    int end = text.indexOf('\n', at);
    return end < 0 ? -1 : end + 1;
  }

  int first(Span span) {
    return of(span.start());
  }

  int last(Span span) {
    return of(span.end());
  }

  int column(int offset) {
    return offset - starts[of(offset)];
  }

  /** Returns the line of the first code after an offset, or the file's last. */
  int nextCode(int offset) {
    Matcher gap = GAP.matcher(text).region(offset, text.length());
    return of(gap.lookingAt() ? gap.end() : offset);
  }

  /** Notes that printing has come to a line. */
  void reach(int line) {
    reached = Math.max(reached, line);
  }

  /**
   * Tells whether a line is the furthest that printing has come to. The reference asks this in
   * place of whether a member is on the line of its bracket. The two differ where it prints out of
   * order: after an index signature, in a schema's decorators, and in a lambda's defaults.
   */
  boolean isReached(int line) {
    return line == reached;
  }

  boolean isAhead(int line) {
    return line > reached;
  }

  private int of(int offset) {
    int found = Arrays.binarySearch(starts, offset);
    return found >= 0 ? found : -found - 2;
  }
}
