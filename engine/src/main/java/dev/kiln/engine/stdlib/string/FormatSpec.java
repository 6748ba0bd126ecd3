package dev.kiln.engine.stdlib.string;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.TextBuilder;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What follows the colon in a format field, as in {@code {:>8.2f}}. */
record FormatSpec(
    String fill,
    String align,
    String sign,
    boolean prefixed,
    int width,
    String grouping,
    int precision,
    String kind) {

  private static final Pattern SYNTAX =
      Pattern.compile(
          "(?:(.)?([<>=^]))?([-+ ])?(#)?(0)?([0-9]{1,9})?([,_])?(?:\\.([0-9]{1,4}))?"
              + "([bcdeEfFgGnosxX%])?",
          Pattern.DOTALL);

  static FormatSpec parse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      throw new KclError("`" + text + "` is not a format");
    }
    boolean zero = parts.group(5) != null;
    return new FormatSpec(
        Objects.requireNonNullElse(parts.group(1), zero ? "0" : " "),
        Objects.requireNonNullElse(parts.group(2), zero ? "=" : ""),
        Objects.requireNonNullElse(parts.group(3), "").replace("-", ""),
        parts.group(4) != null,
        Integer.parseInt(Objects.requireNonNullElse(parts.group(6), "0")),
        Objects.requireNonNullElse(parts.group(7), ""),
        Integer.parseInt(Objects.requireNonNullElse(parts.group(8), "-1")),
        Objects.requireNonNullElse(parts.group(9), ""));
  }

  void write(Object value, TextBuilder out) {
    if (value instanceof Number number && !kind.equals("s")) {
      String prefix = prefixed && kind.matches("[boxX]") ? "0" + kind : "";
      String digits =
          number instanceof Long whole && !kind.matches("[eEfFgG%]")
              ? integer(whole)
              : real(Math.abs(number.doubleValue()));
      pad((number.doubleValue() < 0 ? "-" : sign) + prefix, grouped(digits), ">", out);
      return;
    }
    String text = Display.of(value, out.budget());
    if (precision >= 0 && precision < text.codePointCount(0, text.length())) {
      text = text.substring(0, text.offsetByCodePoints(0, precision));
    }
    pad("", text, "<", out);
  }

  private String integer(long number) {
    BigInteger size = BigInteger.valueOf(number).abs();
    return switch (kind) {
      case "b" -> size.toString(2);
      case "o" -> size.toString(8);
      case "x" -> size.toString(16);
      case "X" -> size.toString(16).toUpperCase(Locale.ROOT);
      case "c" -> Character.toString(Math.clamp(number, 0, Character.MAX_CODE_POINT));
      default -> size.toString();
    };
  }

  private String real(double size) {
    if (!Double.isFinite(size)) {
      return Display.decimal(size);
    }
    int digits = precision < 0 ? 6 : precision;
    BigDecimal exact = new BigDecimal(size);
    String text =
        switch (kind.toLowerCase(Locale.ROOT)) {
          case "f" -> fixed(exact, digits);
          case "%" -> fixed(exact.movePointRight(2), digits) + "%";
          case "e" -> scientific(significant(exact, digits + 1), digits);
          case "g", "n" -> general(significant(exact, Math.max(1, digits)), digits);
          case "" -> Display.decimal(size);
          default -> throw new KclError("the format `" + kind + "` takes an integer, not a float");
        };
    return kind.matches("[EG]") ? text.toUpperCase(Locale.ROOT) : text;
  }

  private static BigDecimal significant(BigDecimal number, int digits) {
    return number.round(new MathContext(digits, RoundingMode.HALF_EVEN)).stripTrailingZeros();
  }

  private static String fixed(BigDecimal number, int digits) {
    return number.setScale(digits, RoundingMode.HALF_EVEN).toPlainString();
  }

  private static int exponent(BigDecimal number) {
    return number.precision() - number.scale() - 1;
  }

  private static String scientific(BigDecimal number, int digits) {
    int exponent = exponent(number);
    return fixed(number.movePointLeft(exponent), digits)
        + String.format(Locale.ROOT, "e%+03d", exponent);
  }

  private static String general(BigDecimal number, int digits) {
    return exponent(number) < -4 || exponent(number) >= Math.max(1, digits)
        ? scientific(number, number.precision() - 1)
        : number.toPlainString();
  }

  private String grouped(String digits) {
    if (grouping.isEmpty()) {
      return digits;
    }
    boolean decimal = !kind.matches("[boxX]");
    int size = decimal ? 3 : 4;
    int whole = decimal ? digits.replaceFirst("[^0-9].*", "").length() : digits.length();
    StringBuilder text = new StringBuilder(digits);
    for (int at = whole - size; at > 0; at -= size) {
      text.insert(at, grouping);
    }
    return text.toString();
  }

  private void pad(String lead, String text, String usual, TextBuilder out) {
    int room = Math.max(0, width - lead.length() - text.codePointCount(0, text.length()));
    switch (align.isEmpty() ? usual : align) {
      case "<" -> out.append(lead).append(text).repeat(fill, room);
      case ">" -> out.repeat(fill, room).append(lead).append(text);
      case "=" -> out.append(lead).repeat(fill, room).append(text);
      default -> out.repeat(fill, room / 2).append(lead).append(text).repeat(fill, room - room / 2);
    }
  }
}
