package dev.kiln.tools.format;

import dev.kiln.engine.source.Span;
import java.util.List;

/**
 * The comments that are still to be written. Each goes out at the first place after its own that
 * takes comments, so none is lost and their order stays.
 */
final class Comments {
  private final List<Span> all;
  private final int[] lines;
  private final Output out;
  private int next;

  Comments(List<Span> all, Lines source, Output out) {
    this.all = all;
    this.out = out;
    lines = all.stream().mapToInt(source::first).toArray();
  }

  /** Tells whether a comment from above a line is still waiting. */
  boolean anyAbove(int line) {
    return next < lines.length && lines[next] < line;
  }

  /** Writes those above a line. The empty line between two of them is indented as they are. */
  void above(int line) {
    while (anyAbove(line)) {
      if (writeNext(line)) {
        out.line("");
      }
    }
  }

  /** Writes those above the line of a closing bracket. */
  void aboveBracket(int line) {
    while (anyAbove(line)) {
      if (writeNext(line)) {
        out.newline();
      }
    }
  }

  /** Writes those at the end of the file, with no empty line between them. */
  void rest() {
    while (next < lines.length) {
      out.line(all.get(next++).text());
    }
  }

  /** Ends the current line, with the next comment if that was on either of two lines. */
  void endLine(int first, int last) {
    if (next < lines.length && (lines[next] == first || lines[next] == last)) {
      out.write(" " + all.get(next++).text());
    }
    out.newline();
  }

  /** Returns whether a gap parts the comment from another above the line. */
  private boolean writeNext(int line) {
    out.line(all.get(next++).text());
    return anyAbove(line) && lines[next] > lines[next - 1] + 1;
  }
}
