package dev.kiln.engine.stdlib.string;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import java.util.Locale;
import java.util.function.IntPredicate;

/** The methods of strings that change or test the class of their characters. */
final class StringCases {
  private StringCases() {}

  static void addTo(NativeModule methods) {
    methods
        .define("lower() -> str", call -> call.result(call.self().toLowerCase(Locale.ROOT)))
        .define("upper() -> str", call -> call.result(call.self().toUpperCase(Locale.ROOT)))
        .define("capitalize() -> str", call -> call.result(capitalize(call.self())))
        .define("title() -> str", call -> call.result(title(call.self())))
        .define(
            "isalnum() -> bool", call -> all(call, c -> Character.isAlphabetic(c) || isNumeric(c)))
        .define("isalpha() -> bool", call -> all(call, Character::isAlphabetic))
        .define("isdigit() -> bool", call -> all(call, StringCases::isNumeric))
        .define("isspace() -> bool", call -> all(call, StringMethods::isSpace))
        .define("islower() -> bool", call -> cased(call) && !any(call, Character::isUpperCase))
        .define("isupper() -> bool", call -> cased(call) && !any(call, Character::isLowerCase))
        .define("istitle() -> bool", call -> cased(call) && title(call.self()).equals(call.self()));
  }

  private static boolean all(Call call, IntPredicate test) {
    return !call.self().isEmpty() && !any(call, test.negate());
  }

  private static boolean any(Call call, IntPredicate test) {
    return call.self().codePoints().anyMatch(test);
  }

  private static boolean cased(Call call) {
    return any(call, StringCases::isCased);
  }

  private static boolean isNumeric(int c) {
    int type = Character.getType(c);
    return Character.isDigit(c)
        || type == Character.OTHER_NUMBER
        || type == Character.LETTER_NUMBER;
  }

  private static boolean isCased(int c) {
    return Character.isLowerCase(c) || Character.isUpperCase(c) || Character.isTitleCase(c);
  }

  private static String capitalize(String text) {
    int first = text.isEmpty() ? 0 : text.offsetByCodePoints(0, 1);
    return text.substring(0, first).toUpperCase(Locale.ROOT)
        + text.substring(first).toLowerCase(Locale.ROOT);
  }

  private static String title(String text) {
    StringBuilder out = new StringBuilder(text.length());
    boolean inWord = false;
    for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
      int c = text.codePointAt(i);
      out.appendCodePoint(inWord ? Character.toLowerCase(c) : Character.toTitleCase(c));
      inWord = isCased(c);
    }
    return out.toString();
  }
}
