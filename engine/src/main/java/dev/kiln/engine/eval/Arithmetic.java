package dev.kiln.engine.eval;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextSearch;
import dev.kiln.engine.value.Values;
import org.jspecify.annotations.Nullable;

/** The operators on numbers, strings and lists. Overflow is an error. */
public final class Arithmetic {
  private Arithmetic() {}

  /** Applies an operator that does not compare, and is not {@code and} or {@code or}. */
  static Object apply(Operator operator, Object left, Object right, Run run, Span site) {
    if (left instanceof Long a && right instanceof Long b) {
      return inRange(integers(operator, a, b), run);
    }
    if (left instanceof Number a && right instanceof Number b) {
      return inRange(floats(operator, a, b), run);
    }
    Object result =
        switch (operator) {
          case ADD -> join(left, right, run);
          case MULTIPLY ->
              left instanceof Long ? repeat(right, left, run) : repeat(left, right, run);
          case UNION -> union(left, right, run, site);
          default -> null;
        };
    if (result == null) {
      throw unsupported(operator, left, right);
    }
    return result;
  }

  private static KclError unsupported(Operator operator, Object left, Object right) {
    return new KclError(
        "`%s` does not apply to %s and %s"
            .formatted(operator.symbol(), Values.describe(left), Values.describe(right)));
  }

  /** Returns a number, unless the run holds numbers to 32 bits and it has more. */
  public static Object inRange(Object number, Run run) {
    if (run.environment.narrow()) {
      boolean fits =
          number instanceof Long whole
              ? whole == whole.intValue()
              : Float.isFinite(((Number) number).floatValue());
      if (!fits) {
        throw new KclError("overflow: " + Display.brief(number) + " does not fit in 32 bits");
      }
    }
    return number;
  }

  /** Returns the error for an integer that does not fit. */
  public static KclError overflow() {
    return new KclError("overflow: the result does not fit in a 64-bit integer");
  }

  /** Returns a float without its fraction, if that fits in an integer. */
  public static long truncate(double number) {
    if (!(number >= -0x1p63 && number < 0x1p63)) {
      throw overflow();
    }
    return (long) number;
  }

  private static Object integers(Operator operator, long a, long b) {
    try {
      return switch (operator) {
        case ADD -> (Object) Math.addExact(a, b);
        case SUBTRACT -> Math.subtractExact(a, b);
        case MULTIPLY -> Math.multiplyExact(a, b);
        case FLOOR_DIVIDE -> Math.floorDivExact(a, b);
        case MODULO -> Math.floorMod(a, b);
        case POWER -> b < 0 ? floats(operator, a, b) : (Object) power(a, b);
        case UNION -> a | b;
        case XOR -> a ^ b;
        case BIT_AND -> a & b;
        case SHIFT_LEFT -> a == 0 ? 0L : shiftLeft(a, shift(b));
        case SHIFT_RIGHT -> a >> Math.min(shift(b), Long.SIZE - 1);
        default -> floats(operator, a, b);
      };
    } catch (ArithmeticException _) {
      throw b == 0 ? new KclError("division by zero") : overflow();
    }
  }

  private static long power(long base, long exponent) {
    // Past this only 0, 1 and -1 do not overflow, and for them the parity decides.
    return Math.powExact(base, (int) Math.min(exponent, Long.SIZE + exponent % 2));
  }

  private static int shift(long count) {
    if (count < 0) {
      throw new KclError("cannot shift by a negative count");
    }
    return (int) Math.min(count, Long.SIZE);
  }

  private static long shiftLeft(long value, int count) {
    if (count == Long.SIZE || (value << count) >> count != value) {
      throw overflow();
    }
    return value << count;
  }

  private static Object floats(Operator operator, Number left, Number right) {
    double a = left.doubleValue();
    double b = right.doubleValue();
    double result =
        switch (operator) {
          case ADD -> a + b;
          case SUBTRACT -> a - b;
          case MULTIPLY -> a * b;
          case DIVIDE -> a / divisor(b);
          case FLOOR_DIVIDE -> Math.floor(a / divisor(b));
          case MODULO -> a % divisor(b);
          case POWER -> Math.pow(a, b);
          default -> throw unsupported(operator, left, right);
        };
    if (Double.isNaN(result) && Double.isFinite(a) && Double.isFinite(b)) {
      throw new KclError("the result is not a real number");
    }
    if (Double.isInfinite(result)) {
      throw new KclError("overflow: the result does not fit in a 64-bit float");
    }
    return result;
  }

  private static double divisor(double number) {
    if (number == 0) {
      throw new KclError("division by zero");
    }
    return number;
  }

  private static @Nullable Object join(Object left, Object right, Run run) {
    Budget budget = run.budget;
    if (left instanceof String a && right instanceof String b) {
      budget.allocate((long) a.length() + b.length() + 12, 2);
      return run.undefinedTexts.derive(run.undefinedTexts.derive(a.concat(b), b), a);
    }
    return left instanceof KclList a && right instanceof KclList b ? a.plus(b, budget) : null;
  }

  private static @Nullable Object repeat(Object sequence, Object count, Run run) {
    Budget budget = run.budget;
    if (!(count instanceof Long wanted)) {
      return null;
    }
    int times = Math.clamp(wanted, 0, Integer.MAX_VALUE);
    if (sequence instanceof String text) {
      budget.allocate((long) times * text.length(), 2);
      return run.undefinedTexts.derive(text.repeat(times), text);
    }
    if (!(sequence instanceof KclList list)) {
      return null;
    }
    ListBuilder repeated = new ListBuilder(budget, (long) times * list.size());
    for (int i = 0; i < times && list.size() > 0; i++) {
      repeated.addAll(list, 0, list.size());
    }
    return repeated.build();
  }

  private static @Nullable Object union(Object left, Object right, Run run, Span site) {
    boolean alike =
        (left instanceof Dict && right instanceof Dict)
            || (left instanceof KclList && right instanceof KclList);
    return alike || left instanceof Nil || right instanceof Nil
        ? run.unions.union(left, right, site)
        : null;
  }

  static Object unary(String operator, Object operand, Run run) {
    return switch (operand) {
      case Long number when operator.equals("~") -> ~number;
      case Number _ when operator.equals("+") -> operand;
      case Long number -> inRange(integers(Operator.SUBTRACT, 0, number), run);
      case Double number when operator.equals("-") -> 0 - number;
      default ->
          throw new KclError("`" + operator + "` does not apply to " + Values.describe(operand));
    };
  }

  static boolean compare(Operator operator, Object left, Object right, Budget budget) {
    return switch (operator) {
      case EQUAL, IS -> Values.equal(left, right, budget);
      case NOT_EQUAL, IS_NOT -> !Values.equal(left, right, budget);
      case IN -> contains(right, left, budget);
      case NOT_IN -> !contains(right, left, budget);
      case LESS -> Values.compare(left, right, budget) < 0;
      case LESS_OR_EQUAL -> Values.compare(left, right, budget) <= 0;
      case GREATER -> Values.compare(left, right, budget) > 0;
      default -> Values.compare(left, right, budget) >= 0;
    };
  }

  private static boolean contains(Object whole, Object part, Budget budget) {
    if (whole instanceof Dict dict) {
      return part instanceof String key && dict.get(key) != null;
    }
    if (whole instanceof String text) {
      return part instanceof String piece
          && TextSearch.indexOf(text, piece, 0, text.length(), budget) >= 0;
    }
    if (!(whole instanceof KclList list)) {
      throw unsupported(Operator.IN, part, whole);
    }
    return Values.contains(list, part, budget);
  }
}
