package dev.kiln.engine.syntax;

import java.util.ArrayList;
import java.util.List;

/** Takes from a triple-quoted string the indentation that all its lines share. */
final class Margin {
  private Margin() {}

  /** Strips the texts of one string, which has an interpolation between each two of them. */
  static List<String> strip(List<String> texts) {
    int margin = Integer.MAX_VALUE;
    for (int i = 0; i < texts.size(); i++) {
      String text = texts.get(i);
      for (int at = i == 0 ? 0 : nextLine(text, 0); at >= 0; at = nextLine(text, at)) {
        int indent = indent(text, at);
        // Blank lines do not count, but the indent of the closing quotes does if they have one.
        boolean blank =
            text.startsWith("\n", at + indent) || (at == text.length() && i == texts.size() - 1);
        margin = blank ? margin : Math.min(margin, indent);
      }
    }
    if (margin == 0 || margin == Integer.MAX_VALUE) {
      return texts;
    }
    List<String> stripped = new ArrayList<>();
    for (String text : texts) {
      StringBuilder kept = new StringBuilder();
      int from = 0;
      for (int at = stripped.isEmpty() ? 0 : nextLine(text, 0); at >= 0; at = nextLine(text, at)) {
        kept.append(text, from, at);
        from = at + Math.min(margin, indent(text, at));
      }
      stripped.add(kept.append(text, from, text.length()).toString());
    }
    return stripped;
  }

  /** Returns where the line after a position starts, or -1. */
  private static int nextLine(String text, int at) {
    int end = text.indexOf('\n', at);
    return end < 0 ? -1 : end + 1;
  }

  private static int indent(String text, int start) {
    int at = start;
    while (at < text.length() && (text.charAt(at) == ' ' || text.charAt(at) == '\t')) {
      at++;
    }
    return at - start;
  }
}
