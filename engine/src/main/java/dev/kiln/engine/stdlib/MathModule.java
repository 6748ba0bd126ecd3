package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Arithmetic;
import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.value.KclList;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.function.DoubleUnaryOperator;

/** The {@code math} module. */
final class MathModule {
  private MathModule() {}

  static NativeModule create() {
    return new NativeModule("math")
        .define("ceil(x: float) -> int", call -> whole(call, Math::ceil))
        .define("floor(x: float) -> int", call -> whole(call, Math::floor))
        .define("factorial(x: float) -> int", MathModule::factorial)
        .define("gcd(a: int, b: int) -> int", MathModule::gcd)
        .define("isfinite(x: float) -> bool", call -> Double.isFinite(call.number(0)))
        .define("isinf(x: float) -> bool", call -> Double.isInfinite(call.number(0)))
        .define("isnan(x: float) -> bool", call -> Double.isNaN(call.number(0)))
        .define("modf(x: float) -> [float]", MathModule::modf)
        .define("exp(x: float) -> float", call -> finite(Math.exp(call.number(0))))
        .define("expm1(x: float) -> float", call -> finite(Math.expm1(call.number(0))))
        .define("log(x: float, e: float = None) -> float", MathModule::log)
        .define("log1p(x: float) -> float", MathModule::log1p)
        .define("log2(x: float) -> float", call -> logarithm(call, 2))
        .define("log10(x: float) -> float", call -> finite(Math.log10(call.number(0))))
        .define("sqrt(x: float) -> float", call -> finite(Math.sqrt(call.number(0))))
        .define(
            "pow(x: float, y: float) -> float",
            call -> call.apply(Operator.POWER, call.get(0), call.get(1)));
  }

  private static double finite(double result) {
    if (!Double.isFinite(result)) {
      throw new KclError("the result is not a finite 64-bit float");
    }
    return result;
  }

  private static Object whole(Call call, DoubleUnaryOperator rounding) {
    return call.get(0) instanceof Long number
        ? number
        : Arithmetic.truncate(rounding.applyAsDouble(call.number(0)));
  }

  private static Object factorial(Call call) {
    double number = call.number(0);
    if (number < 0 || number != Math.rint(number)) {
      throw new KclError("`factorial` takes a whole number that is not negative");
    }
    Object product = call.get(0) instanceof Long ? (Object) 1L : (Object) 1.0;
    for (long i = 2; i <= number; i++) {
      product = call.apply(Operator.MULTIPLY, product, i);
    }
    return product;
  }

  private static Object gcd(Call call) {
    BigInteger gcd = BigInteger.valueOf(call.integer(0)).gcd(BigInteger.valueOf(call.integer(1)));
    if (gcd.bitLength() >= Long.SIZE) {
      throw Arithmetic.overflow();
    }
    return gcd.longValue();
  }

  private static Object modf(Call call) {
    double number = call.number(0);
    return KclList.of(call.budget(), number % 1, number - number % 1);
  }

  private static Object log1p(Call call) {
    call.differsIf(call.get(0) instanceof Long, Difference.LOGARITHM);
    return finite(Math.log1p(call.number(0)));
  }

  private static Object log(Call call) {
    call.differsIf(call.get(1) instanceof Long, Difference.LOGARITHM);
    return logarithm(call, call.has(1) ? call.number(1) : Math.E);
  }

  /** The logarithm of an integer is an integer where that is exact, as it is in the reference. */
  private static Object logarithm(Call call, double base) {
    double number = call.number(0);
    double rough = finite(Math.log(number) / Math.log(base));
    double result = base == 2 ? log2(number) : rough;
    if (Math.pow(base, Math.rint(result)) != number) {
      call.differsIf(call.get(0) instanceof Long, Difference.LOGARITHM);
      return result;
    }
    return call.get(0) instanceof Long ? (Object) Math.round(result) : (Object) Math.rint(result);
  }

  /**
   * Returns the nearest float to the logarithm, as C's library does. The JDK has no such method.
   */
  private static double log2(double number) {
    int exponent = Math.getExponent(number);
    BigDecimal fraction = ln(Math.scalb(number, -exponent)).divide(ln(2), MathContext.DECIMAL128);
    return exponent < Double.MIN_EXPONENT
        ? Math.log(number) / Math.log(2)
        : fraction.add(BigDecimal.valueOf(exponent)).doubleValue();
  }

  /** Sums the series of the natural logarithm, for a number from 1 to 2. */
  private static BigDecimal ln(double number) {
    MathContext digits = MathContext.DECIMAL128;
    BigDecimal exact = new BigDecimal(number);
    BigDecimal z = exact.subtract(BigDecimal.ONE).divide(exact.add(BigDecimal.ONE), digits);
    BigDecimal sum = BigDecimal.ZERO;
    for (int n = 1; n < 70; n += 2) {
      sum = sum.add(z.pow(n, digits).divide(BigDecimal.valueOf(n), digits), digits);
    }
    return sum.add(sum);
  }
}
