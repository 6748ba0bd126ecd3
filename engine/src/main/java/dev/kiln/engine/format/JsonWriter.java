package dev.kiln.engine.format;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextBuilder;

/** Writes exported data as JSON, spaced as the reference does, since programs hash the text. */
public final class JsonWriter {
  private final TextBuilder out;
  private final long indent;

  private JsonWriter(TextBuilder out, long indent) {
    this.out = out;
    this.indent = indent;
  }

  /** Writes on one line if {@code indent} is 0. */
  public static String write(Object data, long indent, Budget budget) {
    TextBuilder out = new TextBuilder(budget);
    new JsonWriter(out, Math.clamp(indent, 0, Integer.MAX_VALUE)).value(data, 0);
    return out.toString();
  }

  private void value(Object data, int depth) {
    switch (data) {
      case String text -> string(text);
      case Dict dict -> {
        out.append('{');
        for (int i = 0; i < dict.size(); i++) {
          separate(i, depth + 1);
          string(dict.key(i));
          out.append(": ");
          value(dict.value(i), depth + 1);
        }
        close(dict.size(), depth, '}');
      }
      case KclList list -> {
        out.append('[');
        for (int i = 0; i < list.size(); i++) {
          separate(i, depth + 1);
          value(list.get(i), depth + 1);
        }
        close(list.size(), depth, ']');
      }
      case Long number -> out.append(number.longValue());
      case Double number ->
          out.append(Double.isFinite(number) ? Floats.shortest(number, "e+") : "null");
      case Nil _ -> out.append("null");
      default -> out.append(data.toString());
    }
  }

  private void separate(int position, int depth) {
    if (position > 0) {
      out.append(indent == 0 ? ", " : ",");
    }
    if (indent > 0) {
      out.append('\n').repeat(" ", indent * depth);
    }
  }

  private void close(int size, int depth, char bracket) {
    if (size > 0) {
      separate(0, depth);
    }
    out.append(bracket);
  }

  private void string(String text) {
    out.append('"');
    int plain = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c == '"' || c == '\\') {
        int simple = "\"\\\b\f\n\r\t".indexOf(c);
        out.append(text, plain, i).append('\\');
        out.append(
            simple >= 0 ? "\"\\bfnrt".substring(simple, simple + 1) : "u%04x".formatted((int) c));
        plain = i + 1;
      }
    }
    out.append(text, plain, text.length()).append('"');
  }
}
