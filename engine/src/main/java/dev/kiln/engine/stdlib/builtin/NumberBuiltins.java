package dev.kiln.engine.stdlib.builtin;

import dev.kiln.engine.eval.Arithmetic;
import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.syntax.Operator;
import java.math.BigInteger;

/** The builtins on numbers. */
final class NumberBuiltins {
  private NumberBuiltins() {}

  static void addTo(NativeModule module) {
    module
        .define("abs(x) -> any", NumberBuiltins::abs)
        .define("pow(x: float, y: float, z: float = None) -> int | float", NumberBuiltins::pow)
        .define("round(number: float, ndigits: int = None) -> int | float", NumberBuiltins::round)
        .define("bin(number: int) -> str", call -> radix(call, 2, "0b"))
        .define("oct(number: int) -> str", call -> radix(call, 8, "0o"))
        .define("hex(number: int) -> str", call -> radix(call, 16, "0x"))
        .define(
            "multiplyof(a: int, b: int) -> bool",
            call -> call.apply(Operator.MODULO, call.integer(0), call.integer(1)).equals(0L));
  }

  private static Object abs(Call call) {
    if (call.get(0) instanceof Long number) {
      return number < 0 ? call.apply(Operator.SUBTRACT, 0L, number) : number;
    }
    call.differsIf(call.get(0) instanceof Boolean, Difference.VALUE_IGNORED);
    return Math.abs(call.number(0));
  }

  private static Object pow(Call call) {
    if (call.get(0) instanceof Long x
        && call.get(1) instanceof Long y
        && call.get(2) instanceof Long z
        && y >= 0
        && z > 0) {
      return BigInteger.valueOf(x).modPow(BigInteger.valueOf(y), BigInteger.valueOf(z)).longValue();
    }
    Object power = call.apply(Operator.POWER, call.get(0), call.get(1));
    return call.has(2) ? call.apply(Operator.MODULO, power, call.get(2)) : power;
  }

  /**
   * To a whole number a half goes away from zero, and to so many digits it goes to the even one.
   */
  private static Object round(Call call) {
    double number = call.number(0);
    if (!call.has(1)) {
      if (call.get(0) instanceof Long) {
        return call.get(0);
      }
      boolean half = Math.abs(number % 1) == 0.5;
      return Arithmetic.truncate(half ? number + Math.copySign(0.5, number) : Math.rint(number));
    }
    call.differsIf(call.integer(1) < 0 && call.get(0) instanceof Long, Difference.VALUE_IGNORED);
    double scale = Math.pow(10, (double) call.integer(1));
    double rounded = Math.rint(number * scale) / scale;
    return Double.isFinite(rounded) ? rounded : scale == 0 ? 0.0 : number;
  }

  private static Object radix(Call call, int base, String prefix) {
    BigInteger number = BigInteger.valueOf(call.integer(0));
    return call.result((number.signum() < 0 ? "-" : "") + prefix + number.abs().toString(base));
  }
}
