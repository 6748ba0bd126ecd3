package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import java.math.BigInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads number literals. */
final class Numbers {
  private static final Pattern FLOAT =
      Pattern.compile("([0-9]++(?:\\.[0-9]*+(?:[eE][-+]?[0-9]++)?|[eE][-+]?[0-9]++))\\w*");
  private static final int LONGEST_INT = 80;

  private Numbers() {}

  /** Reads a number. The sign is part of it, so that the least integer can be written. */
  static Expr read(String written, boolean negative, Span span) {
    String text = written.replace("_", "");
    int radix = radix(text);
    if (radix != 10) {
      return new Expr.Literal(span, integer(text.substring(2), radix, negative, span));
    }
    Unit unit = Character.isLetter(text.charAt(text.length() - 1)) ? Unit.ending(text) : null;
    String digits = unit == null ? text : text.substring(0, text.length() - unit.suffix().length());
    if (isDigits(digits)) {
      if (unit != null) {
        return new Expr.Quantity(span, integer(digits, 10, negative, span), unit);
      }
      return new Expr.Literal(span, integer(text, text.startsWith("0") ? 8 : 10, negative, span));
    }
    Matcher real = FLOAT.matcher(text);
    if (!real.matches()) {
      throw new KclError("`" + written + "` is not a number", span)
          .hint("the units are n, u, m, k, K, M, G, T, P, Ki, Mi, Gi, Ti and Pi");
    }
    String letters = text.substring(real.end(1));
    boolean isUnit = unit != null && letters.equals(unit.suffix());
    // Published modules have bounds such as `4.294967295e+09ports`, from a fault of their
    // generator.
    if (isUnit || (!letters.isEmpty() && !real.group(1).contains("e+"))) {
      throw suffixed(written, isUnit, span);
    }
    double value = Double.parseDouble(real.group(1));
    if (Double.isInfinite(value)) {
      throw new KclError("`" + written + "` is too large for a 64-bit float", span);
    }
    return new Expr.Literal(span, negative && value != 0 ? -value : value);
  }

  /** The reference ignores the letters after a float, so that 1.5Gi is 1.5. */
  private static KclError suffixed(String written, boolean isUnit, Span span) {
    String why = isUnit ? "a unit can only follow an integer" : "letters follow a float";
    return new KclError("`" + written + "` is not a number: " + why, span)
        .hint("write \"" + written + "\" in quotes" + (isUnit ? ", or use a smaller unit" : ""));
  }

  private static int radix(String text) {
    if (text.length() < 2 || text.charAt(0) != '0') {
      return 10;
    }
    return switch (text.charAt(1)) {
      case 'x', 'X' -> 16;
      case 'o', 'O' -> 8;
      case 'b', 'B' -> 2;
      default -> 10;
    };
  }

  private static boolean isDigits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return true;
  }

  private static long integer(String digits, int radix, boolean negative, Span span) {
    try {
      if (digits.length() <= LONGEST_INT) {
        BigInteger value = new BigInteger(negative ? "-" + digits : digits, radix);
        if (value.bitLength() < Long.SIZE) {
          return value.longValue();
        }
      }
    } catch (NumberFormatException _) {
      throw new KclError("`" + span.text() + "` is not a number in base " + radix, span);
    }
    throw new KclError("this number is too large for a 64-bit integer", span);
  }
}
