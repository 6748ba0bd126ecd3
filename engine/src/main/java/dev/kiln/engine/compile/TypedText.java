package dev.kiln.engine.compile;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.eval.Environment.Argument;
import dev.kiln.engine.format.JsonReader;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.Nil;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads an argument as it is typed after {@code -D name=}. */
public final class TypedText {
  private static final Pattern NUMBER =
      Pattern.compile("\\s*-?(0|[1-9][0-9]*+)(\\.[0-9]++)?([eE][-+]?[0-9]++)?\\s*");

  private TypedText() {}

  /** Gives JSON, {@code True}, {@code False} and {@code None} their values. The rest is text. */
  public static Argument read(String name, String text, Budget budget) {
    if (NUMBER.matcher(text).matches()) {
      Object number = number(text);
      return number == null ? new Argument(text, null, true) : new Argument(number, text, false);
    }
    try {
      Object value =
          switch (text) {
            case "True" -> true;
            case "False" -> false;
            case "None" -> Nil.NONE;
            default -> JsonReader.readIfJson(text, budget).orElse(text);
          };
      return new Argument(value, value instanceof String ? null : text, false);
    } catch (KclError error) {
      throw error.isLimit()
          ? error
          : new KclError("in the argument `" + name + "`, " + error.getMessage());
    }
  }

  /** Returns the number that prints as a text, or null if none does: 1.10 would print as 1.1. */
  static @Nullable Object number(String text) {
    try {
      Object number = text.contains(".") ? (Object) Double.valueOf(text) : Long.valueOf(text);
      return Display.brief(number).equals(text) ? number : null;
    } catch (NumberFormatException _) {
      return null;
    }
  }
}
