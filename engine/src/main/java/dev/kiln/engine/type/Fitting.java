package dev.kiln.engine.type;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.type.Type.Basic;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Compares types in one of three ways. Aliases and inferred types share their parts, so each answer
 * is kept: without that a comparison could take exponential time.
 */
public final class Fitting {
  /** The question that is asked. */
  public enum Way {
    /** Could some value of the given type be used where the other is wanted? */
    SOME,
    /** Could every one, taking {@code any} on trust? */
    EVERY,
    /** Does the wanted type say all that the given one does? */
    COVERED
  }

  private final Way way;
  private final Budget budget;
  private final IdentityHashMap<Type, IdentityHashMap<Type, Boolean>> known =
      new IdentityHashMap<>();

  public Fitting(Way way, Budget budget) {
    this.way = way;
    this.budget = budget;
  }

  @SuppressWarnings("ReferenceEquality") // Comparing types by value could take long.
  public boolean fits(Type given, Type wanted) {
    budget.work(1);
    if (given == wanted || wanted == Basic.ANY || given == Basic.NONE) {
      return true;
    } else if (given == Basic.ANY) {
      return way != Way.COVERED;
    } else if (isPlain(given) && !(wanted instanceof Type.Union)) {
      return compare(given, wanted);
    }
    IdentityHashMap<Type, Boolean> answers =
        known.computeIfAbsent(wanted, _ -> new IdentityHashMap<>(2));
    Boolean answer = answers.get(given);
    if (answer == null) {
      budget.allocate(64);
      answer = compare(given, wanted);
      answers.put(given, answer);
    }
    return answer;
  }

  private static boolean isBasicOf(Type given, Type literal) {
    return given instanceof Basic basic && Types.basic(literal) == basic;
  }

  private static boolean isPlain(Type type) {
    return Types.basic(type) instanceof Basic || type instanceof SchemaType;
  }

  private boolean compare(Type given, Type wanted) {
    if (given instanceof Type.Union union) {
      return way == Way.SOME
          ? any(union.members(), m -> fits(m, wanted))
          : !any(union.members(), m -> !fits(m, wanted));
    }
    return switch (wanted) {
      // The reference takes any string for a choice of strings, and leaves the rest to the run.
      case Type.Union union ->
          any(union.members(), m -> fits(given, m) || (way == Way.EVERY && isBasicOf(given, m)));
      case Basic basic -> Types.basic(given) == basic || (basic == Basic.FLOAT && isNumber(given));
      case Type.Exactly _, Type.Amount _ ->
          wanted.equals(given) || (way == Way.SOME && isBasicOf(given, wanted));
      case Type.ListOf list ->
          given instanceof Type.ListOf other && fits(other.item(), list.item());
      case Type.DictOf dict ->
          given instanceof Type.DictOf other
              ? (way == Way.SOME || fitsKey(other.key(), dict.key()))
                  && fits(other.value(), dict.value())
              : way == Way.SOME && given instanceof SchemaType;
      case SchemaType schema ->
          isInstance(given instanceof Type.Constructor made ? made.schema() : given, schema);
      case Type.Function function when given instanceof Type.Function other ->
          (way != Way.COVERED || other.parameters().size() == function.parameters().size())
              && takes(other, function.parameters())
              && fits(other.result(), function.result());
      case Type.Function _, Type.Constructor _ ->
          way != Way.COVERED
              && (given instanceof Type.Function || given instanceof Type.Constructor);
    };
  }

  /** An inferred dict does not keep its keys in their type, so any string may be a wanted one. */
  private boolean fitsKey(Type given, Type wanted) {
    return fits(given, wanted) || (way == Way.EVERY && isBasicOf(given, wanted));
  }

  private static boolean any(List<Type> types, Predicate<Type> test) {
    for (Type type : types) {
      if (test.test(type)) {
        return true;
      }
    }
    return false;
  }

  /** The reference takes {@code True} and {@code False} for floats too. */
  private boolean isNumber(Type given) {
    Type basic = Types.basic(given);
    return basic == Basic.INT
        || (way != Way.COVERED && given instanceof Type.Exactly(Boolean _))
        || (way == Way.SOME && basic == Basic.QUANTITY);
  }

  private boolean isInstance(Type given, SchemaType wanted) {
    if (given instanceof SchemaType other) {
      return Types.serves(other, wanted) || (way == Way.SOME && wanted.descendsFrom(other));
    }
    return way != Way.COVERED && given instanceof Type.DictOf;
  }

  /** Tells whether a function could be called with arguments of some types. */
  private boolean takes(Type.Function function, List<Type.Parameter> given) {
    List<Type.Parameter> own = function.parameters();
    return function.variadic()
        || (given.size() <= own.size()
            && IntStream.range(0, own.size())
                .allMatch(i ->
                    i < given.size()
                        ? fits(given.get(i).type(), own.get(i).type())
                            || fits(own.get(i).type(), given.get(i).type())
                        : own.get(i).optional()));
  }
}
