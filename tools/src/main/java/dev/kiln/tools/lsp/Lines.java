package dev.kiln.tools.lsp;

import dev.kiln.engine.source.Span;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;

/** Converts between offsets in a text and the protocol's lines and UTF-16 columns. */
final class Lines {
  private final String text;
  private final int[] starts;
  private final int shift;

  Lines(String text) {
    this(text, 0);
  }

  /** Takes how many characters the editor has before the text: one for a byte order mark. */
  Lines(String text, int shift) {
    this.text = text;
    this.shift = shift;
    IntStream.Builder found = IntStream.builder().add(0);
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\n' || (c == '\r' && !text.startsWith("\n", i + 1))) {
        found.add(i + 1);
      }
    }
    starts = found.build().toArray();
  }

  /** A position past the end of its line, or of the text, means that end. */
  int offset(Position position) {
    int line = Math.max(0, position.getLine());
    if (line >= starts.length) {
      return text.length();
    }
    int end = line + 1 < starts.length ? starts[line + 1] : text.length();
    while (end > starts[line] && (text.charAt(end - 1) == '\n' || text.charAt(end - 1) == '\r')) {
      end--;
    }
    return Math.clamp(
        (long) starts[line] + position.getCharacter() - (line == 0 ? shift : 0), starts[line], end);
  }

  Position position(int offset) {
    int found = Arrays.binarySearch(starts, offset);
    int line = found >= 0 ? found : -found - 2;
    return new Position(line, offset - starts[line] + (line == 0 ? shift : 0));
  }

  Range range(int start, int end) {
    return new Range(position(start), position(end));
  }

  Range range(Span span) {
    return range(span.start(), span.end());
  }
}
