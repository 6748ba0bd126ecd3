package dev.kiln.engine.format;

import dev.kiln.engine.value.TextBuilder;
import java.util.Locale;
import java.util.Set;

/** Writes a string so that it reads back as that string in YAML 1.1 and in 1.2. */
final class YamlStrings {
  private static final Set<String> WORDS =
      Set.of("y", "n", "yes", "no", "on", "off", "true", "false", "null", "nan", "~", "=", "<<");

  private YamlStrings() {}

  /** Writes a string and ends the line. The lines of a long one get the indent. */
  static void write(String text, int indent, TextBuilder out) {
    if (text.indexOf('\n') < 0 || !fitsBlock(text)) {
      writeInline(text, out);
      out.append('\n');
      return;
    }
    out.append(text.startsWith(" ") || text.startsWith("\n") ? "|2" : "|");
    boolean keep = text.endsWith("\n\n") || text.equals("\n");
    out.append(keep ? "+\n" : text.endsWith("\n") ? "\n" : "-\n");
    for (int from = 0; from < text.length(); ) {
      int to = text.indexOf('\n', from);
      to = to < 0 ? text.length() : to;
      out.repeat(" ", to > from ? indent : 0).append(text, from, to).append('\n');
      from = to + 1;
    }
  }

  static void writeInline(String text, TextBuilder out) {
    boolean plain = !startsBadly(text);
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c > '#' && c < 0x7F && c != ':') {
        // Most characters are letters and digits, which need nothing.
        continue;
      }
      if (!isPrintable(c)) {
        doubleQuoted(text, out);
        return;
      } else if (c == ':') {
        plain &= i + 1 < text.length() && text.charAt(i + 1) != ' ';
      } else if (c == '#') {
        plain &= i == 0 || text.charAt(i - 1) != ' ';
      }
    }
    if (plain) {
      out.append(text);
    } else {
      out.append('\'').append(text.replace("'", "''")).append('\'');
    }
  }

  /** Whatever starts like a number is quoted, which covers the times and dates of YAML 1.1 too. */
  private static boolean startsBadly(String text) {
    if (text.isEmpty() || text.charAt(text.length() - 1) == ' ') {
      return true;
    }
    char first = text.charAt(0);
    if (first >= 'a' && first <= 'z') {
      boolean likeAWord =
          first == 'y' || first == 'n' || first == 'o' || first == 't' || first == 'f';
      return likeAWord && isWord(text);
    }
    return "0123456789+-. ,[]{}#&*!|>'\"%@`".indexOf(first) >= 0
        || text.equals("?")
        || text.startsWith("? ")
        || isWord(text);
  }

  private static boolean isWord(String text) {
    return text.length() <= 5 && WORDS.contains(text.toLowerCase(Locale.ROOT));
  }

  private static boolean fitsBlock(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) != '\n' && !isPrintable(text.charAt(i))) {
        return false;
      }
    }
    return !text.endsWith(" ") && !text.contains(" \n");
  }

  private static boolean isPrintable(char c) {
    return (c >= ' ' && c < 0x7F)
        || (c >= 0xA0 && c < 0xFFFE && c != 0x2028 && c != 0x2029 && c != 0xFEFF);
  }

  private static void doubleQuoted(String text, TextBuilder out) {
    out.append('"');
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      int simple = "\"\\\0\007\b\t\n\013\f\r\033\u0085\u2028\u2029".indexOf(c);
      if (simple >= 0) {
        out.append('\\').append("\"\\0abtnvfreNLP".charAt(simple));
      } else if (isPrintable(c)) {
        out.append(c);
      } else {
        out.append(c < 0x100 ? "\\x%02X".formatted((int) c) : "\\u%04X".formatted((int) c));
      }
    }
    out.append('"');
  }
}
