package dev.kiln.engine.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Nil;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Base64;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * YAML's scalars as kubectl reads them: {@code no} is false, {@code 0644} is 420, and a date or
 * {@code 12:30} is text.
 */
final class KubectlScalars {
  private static final Pattern INT =
      Pattern.compile("[-+]?(0[xX][0-9a-fA-F]+|0[oO][0-7]+|0[bB][01]+|0[0-7]*|[1-9][0-9]*)");
  private static final Pattern FLOAT =
      Pattern.compile("[-+]?(\\.[0-9]+|[0-9]+(\\.[0-9]*)?)([eE][-+]?[0-9]+)?");
  private static final int LONGEST_NUMBER = 400;

  private KubectlScalars() {}

  /** Returns the value of a scalar without quotes. */
  static Object plain(String text) {
    return switch (text) {
      case "", "~", "null", "Null", "NULL" -> Nil.NONE;
      case "y", "Y", "yes", "Yes", "YES", "true", "True", "TRUE", "on", "On", "ON" -> true;
      case "n", "N", "no", "No", "NO", "false", "False", "FALSE", "off", "Off", "OFF" -> false;
      case ".inf",
          ".Inf",
          ".INF",
          "+.inf",
          "+.Inf",
          "+.INF",
          "-.inf",
          "-.Inf",
          "-.INF",
          ".nan",
          ".NaN",
          ".NAN" ->
          throw Decoded.notFinite();
      default -> text.charAt(0) <= '9' && text.length() <= LONGEST_NUMBER ? number(text) : text;
    };
  }

  /** Returns the value of a scalar that has quotes, or the tag of a text. */
  static String text(String text, @Nullable String tag) {
    if (!"tag:yaml.org,2002:binary".equals(tag)) {
      return text;
    }
    try {
      return new String(Base64.getDecoder().decode(text.replaceAll("[\r\n]", "")), UTF_8);
    } catch (IllegalArgumentException _) {
      throw new KclError("this !!binary value is not base64");
    }
  }

  /** Returns the text of a key. A fraction is written as Go writes one of 32 bits. */
  static String key(Object value) {
    if (!(value instanceof Double number) || !Float.isFinite(number.floatValue())) {
      return value.toString();
    }
    BigDecimal digits = new BigDecimal(Float.toString(number.floatValue())).stripTrailingZeros();
    int exponent = digits.precision() - digits.scale() - 1;
    return exponent >= -4 && exponent < 6
        ? digits.toPlainString()
        : String.format(
            Locale.ROOT,
            "%se%+03d",
            digits.movePointLeft(exponent).stripTrailingZeros().toPlainString(),
            exponent);
  }

  private static Object number(String text) {
    String bare = text.replace("_", "");
    if (INT.matcher(bare).matches()) {
      String digits = bare.replaceFirst("^[-+]", "").toLowerCase(Locale.ROOT);
      int radix =
          digits.startsWith("0x")
              ? 16
              : digits.startsWith("0b") ? 2 : digits.startsWith("0") ? 8 : 10;
      var size = new BigInteger(digits.replaceFirst("^0[xob]", "0"), radix);
      BigInteger value = bare.startsWith("-") ? size.negate() : size;
      // kubectl takes a longer number for a float if it is decimal, and else for text.
      if (radix == 10 || value.abs().bitLength() <= Long.SIZE) {
        return Decoded.integer(value);
      }
    }
    return FLOAT.matcher(bare).matches() && Double.isFinite(Double.parseDouble(bare))
        ? Double.valueOf(bare)
        : text;
  }
}
