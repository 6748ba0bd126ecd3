package dev.kiln.engine.value;

import dev.kiln.engine.syntax.Unit;

/** A number with a unit. It is written out as a float. */
public record Quantity(long amount, Unit unit) {
  public double value() {
    // A division is exact to the last digit where a product with 0.001 is not.
    return unit.factor() < 1 ? amount / Math.rint(1 / unit.factor()) : amount * unit.factor();
  }

  @Override
  public String toString() {
    return amount + unit.suffix();
  }
}
