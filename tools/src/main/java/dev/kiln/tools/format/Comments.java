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
  private final Lines source;
  private final Output out;
  private int next;

  /** The length of the output after the last line that a comment ended. */
  private int commentedUpTo;

  Comments(List<Span> all, Lines source, Output out) {
    this.all = all;
    this.source = source;
    this.out = out;
    lines = all.stream().mapToInt(source::first).toArray();
  }

  /** Tells whether a comment from above a line is still waiting. */
  boolean anyAbove(int line) {
    return next < lines.length && lines[next] < line;
  }

  /**
   * Writes those above a line that printing now comes to. The empty line between two of them is
   * indented as they are.
   */
  void above(int line) {
    while (source.isAhead(line) && anyAbove(line)) {
      if (writeNext(line)) {
        out.line("");
      }
    }
    source.reach(line);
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

  /**
   * Ends the line of a value, with the comment that followed it. A comment on the value's first
   * line counts too, if it stood further right than the value's end.
   */
  void endLine(Span value) {
    int first = source.first(value);
    boolean fromFirst =
        isOn(first) && source.column(all.get(next).start()) >= source.column(value.end());
    endLine(fromFirst ? first : source.last(value));
  }

  /** Ends the current line, with the next comment if that was on a given one. */
  void endLine(int line) {
    if (isOn(line)) {
      out.line(" " + all.get(next++).text());
      commentedUpTo = out.length();
    } else {
      out.newline();
    }
  }

  /**
   * Adds the comment of a later line to the line that was just ended. The reference does so even if
   * that has a comment already, and so makes one of the two.
   */
  void pullUp(int line) {
    if (isOn(line) && out.length() > commentedUpTo) {
      out.amend(" " + all.get(next++).text());
      commentedUpTo = out.length();
    }
  }

  private boolean isOn(int line) {
    return next < lines.length && lines[next] == line;
  }

  /** Returns whether a gap parts the comment from another above the line. */
  private boolean writeNext(int line) {
    out.line(all.get(next++).text());
    return anyAbove(line) && lines[next] > lines[next - 1] + 1;
  }
}
