package dev.kiln.engine.format;

import dev.kiln.engine.value.Display;
import java.math.BigDecimal;

/** Writes finite floats for YAML and JSON. */
final class Floats {
  private Floats() {}

  /** Writes the shortest digits, with an exponent for the very large and the very small. */
  static String shortest(double number, String positiveExponent) {
    double size = Math.abs(number);
    if (size == 0 || (size >= 1e-5 && size < 1e16)) {
      return Display.decimal(number);
    }
    BigDecimal exact = BigDecimal.valueOf(number).stripTrailingZeros();
    int exponent = exact.precision() - exact.scale() - 1;
    return exact.movePointLeft(exponent).stripTrailingZeros().toPlainString()
        + (exponent > 0 ? positiveExponent : "e")
        + exponent;
  }
}
