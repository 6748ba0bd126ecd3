package dev.kiln.engine.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.tree.Blob;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The text of a file, with no byte order mark and with every line ended by a line feed. */
public final class SourceFile {
  /** Past so many characters, a position counts a surrogate pair as two columns. */
  private static final int LONG_LINE = 1_000;

  private final String label;
  private final String text;
  private final boolean quotable;
  private volatile int @Nullable [] lineStarts;

  /** Takes text that is already decoded. */
  public SourceFile(String label, String text) {
    this(label, text, true);
  }

  /** Returns a file that may hold secrets, so that its places show none of its text. */
  public static SourceFile unquotable(String label, String text) {
    return new SourceFile(label, text, false);
  }

  private SourceFile(String label, String text, boolean quotable) {
    this.quotable = quotable;
    this.label = label;
    String bare = text.startsWith("\uFEFF") ? text.substring(1) : text;
    this.text = bare.indexOf('\r') < 0 ? bare : bare.replace("\r\n", "\n").replace('\r', '\n');
  }

  /** Decodes a file, and fails at the first bytes that are not UTF-8. */
  public static SourceFile decode(String label, Blob blob) {
    String text = blob.text();
    if (text.indexOf('\uFFFD') >= 0) {
      ByteBuffer bytes = blob.buffer();
      CharBuffer chars = CharBuffer.allocate(blob.size());
      if (UTF_8.newDecoder().decode(bytes, chars, true).isError()) {
        int at = new SourceFile(label, chars.flip().toString()).text.length();
        throw new KclError(
                "the file is not UTF-8: it has the byte 0x%02X here".formatted(bytes.get()),
                new Span(new SourceFile(label, text), at, at + 1))
            .hint("save the file as UTF-8");
      }
    }
    return new SourceFile(label, text);
  }

  /** Returns how messages name the file. */
  public String label() {
    return label;
  }

  public String text() {
    return text;
  }

  /** Returns the stretch that starts at a line and a column, both counted from 1. */
  public Span at(int line, int column) {
    int[] starts = lineStarts();
    int start = starts[Math.clamp(line - 1L, 0, starts.length - 1)];
    int offset = Math.clamp(start + column - 1L, 0, text.length());
    return new Span(this, offset, offset);
  }

  Place position(int start) {
    int line = lineOf(start);
    int from = lineStarts()[line];
    int before = start - from > LONG_LINE ? start - from : text.codePointCount(from, start);
    return new Place(label, line + 1, before + 1, 1, "");
  }

  /** Of a file that may hold secrets, only the entry that starts at the place is quoted. */
  Place entryPlace(int start, int end) {
    Place whole = place(start, end, true);
    int from = lineStarts()[whole.line() - 1];
    if (quotable || text.substring(from, start).chars().allMatch(c -> c == ' ' || c == '-')) {
      return whole;
    }
    String entry = whole.text().substring(start - from).split("[,{}\\[\\]]", 2)[0];
    return new Place(label, whole.line(), whole.column(), whole.length(), entry);
  }

  Place place(int start, int end) {
    return place(start, end, quotable);
  }

  private int lineOf(int offset) {
    int found = Arrays.binarySearch(lineStarts(), offset);
    return found >= 0 ? found : -found - 2;
  }

  private Place place(int start, int end, boolean quoted) {
    int[] starts = lineStarts();
    int line = lineOf(start);
    int lineEnd = line + 1 < starts.length ? starts[line + 1] - 1 : text.length();
    return new Place(
        label,
        line + 1,
        text.codePointCount(starts[line], start) + 1,
        Math.max(1, text.codePointCount(start, Math.clamp(end, start, lineEnd))),
        quoted ? text.substring(starts[line], lineEnd) : "");
  }

  private int[] lineStarts() {
    int[] starts = lineStarts;
    if (starts == null) {
      starts =
          IntStream.rangeClosed(0, text.length())
              .filter(i -> i == 0 || text.charAt(i - 1) == '\n')
              .toArray();
      lineStarts = starts;
    }
    return starts;
  }
}
