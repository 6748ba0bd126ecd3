package dev.kiln.engine.format;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextBuilder;

/** Writes exported data as block YAML, laid out as the reference does: programs hash the text. */
public final class YamlWriter {
  /** A longer key needs a {@code ?} before it. */
  private static final int LONGEST_KEY = 128;

  private final TextBuilder out;

  private YamlWriter(TextBuilder out) {
    this.out = out;
  }

  /** Returns one document, which ends in a line break. */
  public static String write(Object data, Budget budget) {

    TextBuilder out = new TextBuilder(budget);
    new YamlWriter(out).value(data, data instanceof String ? 2 : 0);
    return out.toString();
  }

  /** Writes a value where the line has got to, and ends the line. Later lines are indented. */
  private void value(Object data, int indent) {
    switch (data) {
      case String text -> YamlStrings.write(text, indent, out);
      case Dict dict when dict.size() > 0 -> {
        for (int i = 0; i < dict.size(); i++) {
          out.repeat(" ", i == 0 ? 0 : indent);
          entry(dict.key(i), dict.value(i), indent);
        }
      }
      case KclList list when list.size() > 0 -> {
        for (int i = 0; i < list.size(); i++) {
          out.repeat(" ", i == 0 ? 0 : indent).append("- ");
          value(list.get(i), indent + 2);
        }
      }
      case Dict _ -> out.append("{}\n");
      case KclList _ -> out.append("[]\n");
      case Long number -> out.append(number.longValue()).append('\n');
      case Double number -> out.append(number(number)).append('\n');
      case Nil _ -> out.append("null\n");
      default -> out.append(data.toString()).append('\n');
    }
  }

  private void entry(String key, Object data, int indent) {
    if (key.length() > LONGEST_KEY || key.indexOf('\n') >= 0) {
      YamlStrings.write(key, indent + 2, out.append("? "));
      out.repeat(" ", indent).append(": ");
      value(data, indent + 2);
      return;
    }
    YamlStrings.writeInline(key, out);
    boolean list = data instanceof KclList items && items.size() > 0;
    int inner = list ? indent : indent + 2;
    if (list || (data instanceof Dict dict && dict.size() > 0)) {
      out.append(":\n").repeat(" ", inner);
    } else {
      out.append(": ");
    }
    value(data, inner);
  }

  private static String number(double number) {
    if (Double.isFinite(number)) {
      return Floats.shortest(number, "e");
    }
    return Double.isNaN(number) ? ".nan" : number > 0 ? ".inf" : "-.inf";
  }
}
