package dev.kiln.engine.type;

import dev.kiln.engine.type.Type.Basic;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One question of {@link Types#mayFit}. Unions of aliases could make it take exponential time, so
 * past a depth or a number of comparisons the answer is yes, and the run decides.
 */
final class Fitting {
  private static final int DEEPEST = 4;

  private int comparisons = 2_000;

  private Fitting() {}

  static boolean mayFit(Type given, Type wanted) {
    return new Fitting().mayFit(given, wanted, DEEPEST);
  }

  private boolean mayFit(Type given, Type wanted, int depth) {
    if (--comparisons < 0
        || depth == 0
        || given == Basic.ANY
        || given == Basic.NONE
        || wanted == Basic.ANY) {
      return true;
    }
    if (given instanceof Type.Union union) {
      return union.members().stream().anyMatch(member -> mayFit(member, wanted, depth));
    }
    return switch (wanted) {
      case Type.Union union -> union.members().stream().anyMatch(m -> mayFit(given, m, depth));
      case Basic basic ->
          Types.widen(given) == basic || (basic == Basic.FLOAT && Types.widen(given) == Basic.INT);
      case Type.Exactly exactly -> exactly.equals(given) || given == exactly.basic();
      case Type.Amount amount -> amount.equals(given) || given == Basic.QUANTITY;
      case Type.ListOf list ->
          given instanceof Type.ListOf other && mayFit(other.item(), list.item(), depth - 1);
      case Type.DictOf dict ->
          given instanceof SchemaType
              || (given instanceof Type.DictOf other
                  && mayFit(other.value(), dict.value(), depth - 1));
      case SchemaType schema ->
          given instanceof Type.DictOf
              || (given instanceof Type.Constructor made && mayFit(made.schema(), schema, depth))
              || (given instanceof SchemaType other && Types.related(other, schema));
      case Type.Function function when given instanceof Type.Function other ->
          takes(other, function.parameters(), depth - 1)
              && mayFit(other.result(), function.result(), depth - 1);
      case Type.Function _, Type.Constructor _ ->
          given instanceof Type.Function || given instanceof Type.Constructor;
    };
  }

  /** Tells whether a function could be called with arguments of some types. */
  private boolean takes(Type.Function function, List<Type.Parameter> given, int depth) {
    List<Type.Parameter> own = function.parameters();
    return function.variadic()
        || (given.size() <= own.size()
            && IntStream.range(0, own.size())
                .allMatch(i ->
                    i < given.size()
                        ? mayFit(given.get(i).type(), own.get(i).type(), depth)
                            || mayFit(own.get(i).type(), given.get(i).type(), depth)
                        : own.get(i).optional()));
  }
}
