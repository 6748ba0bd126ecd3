package dev.kiln.engine.format;

import dev.kiln.engine.value.Nil;
import java.math.BigInteger;
import java.util.regex.Pattern;

/** YAML's scalars by the core schema of version 1.2, in which {@code yes} is text. */
final class YamlScalars {
  private static final Pattern INT =
      Pattern.compile("[-+]?(0|[1-9][0-9]*+|0x[0-9a-fA-F]++|0o[0-7]++|0b[01]++)");
  private static final Pattern FLOAT =
      Pattern.compile("[-+]?(?![0-9]+$)(\\.[0-9]+|[0-9]+(\\.[0-9]*)?)([eE][-+]?[0-9]+)?");
  private static final int LONGEST_NUMBER = 400;

  private YamlScalars() {}

  /** Returns the value of a scalar without quotes. */
  static Object plain(String text) {
    return switch (text) {
      case "", "~", "null", "Null", "NULL" -> Nil.NONE;
      case "true", "True", "TRUE" -> true;
      case "false", "False", "FALSE" -> false;
      case ".inf", ".Inf", ".INF", "+.inf", "-.inf", "-.Inf", "-.INF", ".nan", ".NaN", ".NAN" ->
          throw Decoded.notFinite();
      default -> text.charAt(0) <= '9' && text.length() <= LONGEST_NUMBER ? number(text) : text;
    };
  }

  private static Object number(String text) {
    if (INT.matcher(text).matches()) {
      int radix = text.contains("x") ? 16 : text.contains("o") ? 8 : text.contains("b") ? 2 : 10;
      var number = new BigInteger(radix == 10 ? text : text.replaceFirst("0[xob]", ""), radix);
      // An address or a hash such as 0x52908400098527886e0f7030069857d2e4169ee7 is text.
      return radix == 16 && number.bitLength() > 2 * Long.SIZE ? text : Decoded.integer(number);
    }
    boolean isFloat = FLOAT.matcher(text).matches() && Double.isFinite(Double.parseDouble(text));
    return isFloat ? Double.valueOf(text) : text;
  }
}
