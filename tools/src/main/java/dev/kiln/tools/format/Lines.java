package dev.kiln.tools.format;

import dev.kiln.engine.source.Span;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The lines on which things stood before formatting. Most of the layout follows from them. */
final class Lines {
  private final int[] starts;

  Lines(String text) {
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

  int column(Span span) {
    return span.start() - starts[first(span)];
  }

  private int of(int offset) {
    int found = Arrays.binarySearch(starts, offset);
    return found >= 0 ? found : -found - 2;
  }
}
