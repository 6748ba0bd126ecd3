package dev.kiln.engine.value;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Type;
import org.jspecify.annotations.Nullable;

/** What all values have: a truth, a type's name, equality, order and a size. */
public final class Values {
  /** The weight of a value whose size is not known. Sums of weights stop here. */
  private static final long UNKNOWN = Long.MAX_VALUE / 4;

  /** Work that allocated less than this is not worth weighing its result for. */
  private static final int WORTH_WEIGHING = 512;

  private Values() {}

  public static boolean truthy(Object value) {
    return switch (value) {
      case Boolean truth -> truth;
      case Nil _ -> false;
      case String text -> !text.isEmpty();
      case Long number -> number != 0;
      case KclList list -> list.size() > 0;
      case Instance instance -> instance.size() > 0 || instance.schema().is(Stmt.Flavor.RULE);
      case Dict dict -> dict.size() > 0;
      case Double number -> number != 0;
      case Quantity quantity -> quantity.amount() != 0;
      default -> true;
    };
  }

  /** Returns what {@code typeof} gives. */
  public static String typeName(Object value) {
    return switch (value) {
      case Nil nil -> nil == Nil.NONE ? "None" : "UndefinedType";
      case Boolean _ -> "bool";
      case Long _ -> "int";
      case Double _ -> "float";
      case String _ -> "str";
      case KclList _ -> "list";
      case Instance instance -> instance.schema().name();
      case Dict _ -> "dict";
      case Quantity quantity -> "number_multiplier(" + quantity + ")";
      default -> ((Opaque) value).typeName();
    };
  }

  /** Returns how a message names the type of a value. */
  public static String describe(Object value) {
    return switch (value) {
      case Nil nil -> nil == Nil.NONE ? "None" : "Undefined";
      case Instance instance -> instance.schema().qualifiedName();
      case Quantity _ -> Type.Basic.QUANTITY.toString();
      default -> typeName(value);
    };
  }

  public static boolean equal(Object a, Object b, Budget budget) {
    return switch (a) {
      case String text -> {
        budget.work(text.length() >> 5);
        yield text.equals(b);
      }
      case Long x -> b instanceof Double y ? x.doubleValue() == y : x.equals(b);
      case Double x -> b instanceof Number y && x == y.doubleValue();
      case KclList list -> b instanceof KclList other && equalLists(list, other, budget);
      case Dict dict ->
          b instanceof Dict other
              && a.getClass() == b.getClass()
              && equalDicts(dict, other, budget);
      case Quantity x -> b instanceof Quantity y && x.value() == y.value();
      default -> a.equals(b);
    };
  }

  /** Tells whether a list has an item that equals a value. */
  public static boolean contains(KclList list, Object value, Budget budget) {
    budget.work(list.size());
    for (int i = 0; i < list.size(); i++) {
      if (equal(value, list.get(i), budget)) {
        return true;
      }
    }
    return false;
  }

  private static boolean equalLists(KclList a, KclList b, Budget budget) {
    boolean equal = a.size() == b.size();
    for (int i = 0; equal && a != b && i < a.size(); i++) {
      budget.work(1);
      equal = equal(a.get(i), b.get(i), budget);
    }
    return equal;
  }

  private static boolean equalDicts(Dict a, Dict b, Budget budget) {
    boolean equal = a.size() == b.size();
    for (int i = 0; equal && a != b && i < a.size(); i++) {
      budget.work(1);
      Object other = b.get(a.key(i));
      equal = other != null && equal(a.value(i), other, budget);
    }
    return equal;
  }

  /** Orders numbers with numbers, strings with strings, and lists with lists. */
  public static int compare(Object a, Object b, Budget budget) {
    budget.work(1);
    if (a instanceof Long x && b instanceof Long y) {
      return Long.compare(x, y);
    }
    if (a instanceof String x && b instanceof String y) {
      budget.work(x.length() >> 5);
      return Utf8.compare(x, y);
    }
    if (a instanceof KclList x && b instanceof KclList y) {
      for (int i = 0; i < x.size() && i < y.size(); i++) {
        if (!equal(x.get(i), y.get(i), budget)) {
          return compare(x.get(i), y.get(i), budget);
        }
      }
      return Integer.compare(x.size(), y.size());
    }
    Double x = magnitude(a);
    Double y = magnitude(b);
    if (x == null || y == null) {
      throw new KclError("cannot order " + describe(a) + " and " + describe(b));
    }
    return Double.compare(x + 0.0, y + 0.0);
  }

  /** Returns a number, a quantity or a truth value as a float, and null for anything else. */
  public static @Nullable Double magnitude(Object value) {
    return switch (value) {
      case Number number -> number.doubleValue();
      case Boolean truth -> truth ? 1.0 : 0.0;
      case Quantity quantity -> quantity.value();
      default -> null;
    };
  }

  /** Returns what a loop with one variable visits: items, keys or characters. */
  public static KclList items(Object value, Budget budget) {
    return switch (value) {
      case KclList list -> list;
      case Dict dict -> KclList.copyOf(budget, dict.keys().asList());
      case String text -> {
        budget.allocate(text.length(), 48);
        yield KclList.of(budget, text.codePoints().mapToObj(Character::toString).toArray());
      }
      default -> throw new KclError("cannot loop over " + describe(value));
    };
  }

  /** Returns a result, and gives back what else was allocated since a mark and is not retained. */
  public static Object keepOnly(Object result, Budget budget, long mark) {
    boolean large = budget.mark() - mark > WORTH_WEIGHING;
    if (large || result instanceof Boolean) {
      budget.release(mark, result instanceof Boolean ? 0 : weight(result));
    }
    return result;
  }

  /**
   * Returns how much of what was allocated since a mark is garbage once a loop over the result has
   * ended. Only its items can outlive the loop, and whatever keeps a number pays for it.
   */
  public static long garbageAfterLoop(Object result, Budget budget, long mark) {
    long garbage = budget.mark() - mark;
    if (garbage <= WORTH_WEIGHING) {
      return 0;
    }
    if (!(result instanceof KclList list)) {
      return Math.max(0, garbage - weight(result));
    }
    for (int i = 0; i < list.size() && garbage > 0; i++) {
      garbage -= list.get(i) instanceof Long ? 0 : weight(list.get(i));
    }
    return Math.max(0, garbage);
  }

  /** Returns at least the bytes that a value keeps alive. Shared parts count each time. */
  public static long weight(Object value) {
    return switch (value) {
      case String text -> 48 + 2L * text.length();
      case KclList list -> {
        for (; list.weighed < list.size(); list.weighed++) {
          list.weight = Math.min(UNKNOWN, list.weight + 8 + weight(list.get(list.weighed)));
        }
        yield 64 + list.weight;
      }
      case Instance instance when instance.arguments().size() > 0 -> UNKNOWN;
      case Dict dict -> {
        if (dict.weight == 0) {
          long sum = 128 + 8L * dict.values.length;
          for (int i = 0; i < dict.size(); i++) {
            sum = Math.min(UNKNOWN, sum + 24 + weight(dict.key(i)) + weight(dict.value(i)));
          }
          dict.weight = sum;
        }
        yield dict.weight;
      }
      case Opaque _ -> UNKNOWN;
      default -> 24;
    };
  }
}
