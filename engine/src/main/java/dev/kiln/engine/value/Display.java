package dev.kiln.engine.value;

import dev.kiln.engine.budget.Budget;
import java.math.BigDecimal;

/** Writes values as {@code str} does. */
public final class Display {
  private static final int BRIEF = 60;

  private Display() {}

  public static String of(Object value, Budget budget) {
    return value instanceof String text ? text : append(value, new TextBuilder(budget)).toString();
  }

  public static TextBuilder append(Object value, TextBuilder out) {
    switch (value) {
      case String text -> out.append(text);
      case Long number -> out.append(number.longValue());
      case KclList list -> {
        out.append('[');
        for (int i = 0; i < list.size(); i++) {
          append(list.get(i), out.append(i == 0 ? "" : ", "));
        }
        out.append(']');
      }
      case Dict dict -> {
        out.append('{');
        for (int i = 0; i < dict.size(); i++) {
          String quote = dict.value(i) instanceof String ? "'" : "";
          out.append(i == 0 ? "'" : ", '").append(dict.key(i)).append("': ").append(quote);
          append(dict.value(i), out).append(quote);
        }
        out.append('}');
      }
      default -> out.append(scalar(value));
    }
    return out;
  }

  /**
   * Returns a short form of a value for a message. A string is shown whole or not at all, so that a
   * host which masks its secrets in messages never meets part of one.
   */
  public static String brief(Object value) {
    return switch (value) {
      case String text -> text.length() > BRIEF ? "a long string" : '"' + text + '"';
      case KclList list -> "a list of " + list.size();
      case Instance instance -> "an instance of " + instance.schema().name();
      case Dict _ -> "a dict";
      default -> scalar(value);
    };
  }

  private static String scalar(Object value) {
    return switch (value) {
      case Boolean truth -> truth ? "True" : "False";
      case Double number -> decimal(number);
      case Nil _ -> Values.describe(value);
      case Opaque _ -> "function";
      default -> value.toString();
    };
  }

  /** Writes a float with the fewest digits that read back as it, and with no exponent. */
  public static String decimal(double number) {
    if (!Double.isFinite(number)) {
      return Double.isNaN(number) ? "NaN" : number > 0 ? "inf" : "-inf";
    }
    if (number == 0) {
      return Double.toString(number);
    }
    String text = BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    return text.indexOf('.') < 0 ? text + ".0" : text;
  }
}
