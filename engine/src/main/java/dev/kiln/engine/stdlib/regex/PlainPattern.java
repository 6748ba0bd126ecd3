package dev.kiln.engine.stdlib.regex;

import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The usual check of a name: a pattern that every engine reads alike, on a short ASCII text. The
 * JDK's engine answers it several times faster than RE2/J, but may backtrack, so it gets only a few
 * reads for each character.
 */
final class PlainPattern {
  /** Bounds the depth that the JDK's engine reaches without a read. */
  private static final int LONGEST = 256;

  private static final int LONGEST_TEXT = 256;
  private static final int READS_PER_CHARACTER = 8;

  private static final String CHARACTER = "[\\w /:@=,%]|\\\\[dw./*+?$^|()\\[\\]{}-]";
  private static final String SET =
      "\\[\\^?-?(?:[a-z]-[a-z]|[A-Z]-[A-Z]|[0-9]-[0-9]|[.*+]|" + CHARACTER + ")++-?]";
  private static final String COUNT = "(?:0|[1-9][0-9]{0,2})";
  private static final String REPEAT = "(?:[*+?]|\\{" + COUNT + "(?:," + COUNT + "?)?})";

  /** A group has no count, as the JDK's engine ends such a loop at its first empty turn. */
  private static final Pattern PLAIN =
      Pattern.compile(
          "(?:(?:[.-]|" + CHARACTER + "|" + SET + ")" + REPEAT + "?|\\(\\?:|[(|^$]|\\)[*+?]?)*+");

  private PlainPattern() {}

  static boolean isPlain(String source) {
    return source.length() <= LONGEST && PLAIN.matcher(source).matches();
  }

  /** Returns the most reads that {@link #isIn} makes of a text. */
  static int ration(String text) {
    return text.length() > LONGEST_TEXT ? 0 : (text.length() + 2) * READS_PER_CHARACTER;
  }

  /** Tells whether a text has a match, or returns null if that is not found so easily. */
  static @Nullable Boolean isIn(Pattern pattern, String text) {
    try {
      return pattern
          .matcher(new Metered(text, new Ration(ration(text))))
          .useTransparentBounds(true)
          .find();
    } catch (GaveUp _) {
      return null;
    }
  }

  private static final class GaveUp extends RuntimeException {
    private static final long serialVersionUID = 1;

    GaveUp() {
      super(null, null, false, false);
    }
  }

  private static final class Ration implements IntConsumer {
    private int left;

    Ration(int reads) {
      left = reads;
    }

    @Override
    public void accept(int character) {
      if (--left < 0 || character >= 0x80) {
        throw new GaveUp();
      }
    }
  }
}
