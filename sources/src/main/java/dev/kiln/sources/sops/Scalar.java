package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.UnaryOperator;

/**
 * A leaf of a document.
 *
 * @param text the spelling that SOPS encrypts and authenticates. Bytes are one character each.
 */
record Scalar(Type type, String text) implements Node {
  enum Type {
    STRING,
    /** A string that is not UTF-8. */
    BYTES,
    INT,
    FLOAT,
    BOOL,
    TIME,
    NULL
  }

  static final Scalar NULL = new Scalar(Type.NULL, "");

  static Scalar of(String text) {
    return new Scalar(Type.STRING, text);
  }

  static Scalar of(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    return Arrays.equals(text.getBytes(UTF_8), bytes)
        ? of(text)
        : new Scalar(Type.BYTES, new String(bytes, ISO_8859_1));
  }

  static Scalar of(boolean value) {
    return new Scalar(Type.BOOL, value ? "True" : "False");
  }

  static Scalar of(long value) {
    return new Scalar(Type.INT, Long.toString(value));
  }

  static Scalar of(double value) {
    if (!Double.isFinite(value)) {
      return new Scalar(Type.FLOAT, Double.isNaN(value) ? "NaN" : value > 0 ? "+Inf" : "-Inf");
    }
    String digits = BigDecimal.valueOf(Math.abs(value)).stripTrailingZeros().toPlainString();
    return new Scalar(Type.FLOAT, (Math.copySign(1, value) < 0 ? "-" : "") + digits);
  }

  byte[] bytes() {
    return text.getBytes(type == Type.BYTES ? ISO_8859_1 : UTF_8);
  }

  /** Returns the value as a message would show it. */
  String shown() {
    return switch (type) {
      case BYTES -> new String(bytes(), UTF_8);
      case BOOL -> String.valueOf(text.equals("True"));
      default -> text;
    };
  }

  /** Returns a float in full if its exponent is within these bounds, and else with the exponent. */
  String asFloat(int least, int most, String exponentFormat) {
    BigDecimal number = new BigDecimal(text).stripTrailingZeros();
    int exponent = number.precision() - number.scale() - 1;
    return exponent >= least && exponent <= most
        ? text
        : number.movePointLeft(exponent).stripTrailingZeros().toPlainString()
            + String.format(Locale.ROOT, exponentFormat, exponent);
  }

  /** Passes the text through a function. A number stays one if it can, and a boolean flips. */
  Scalar changed(UnaryOperator<String> change) {
    String other = change.apply(shown());
    if (other.equals(shown())) {
      return this;
    }
    return switch (type) {
      case BOOL -> of(!text.equals("True"));
      case INT, FLOAT -> YamlScalars.read(other);
      default -> of(other);
    };
  }

  @Override
  public String toString() {
    return type.toString();
  }
}
