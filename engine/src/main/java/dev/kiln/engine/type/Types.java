package dev.kiln.engine.type;

import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Type.Basic;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Relations between types. */
public final class Types {
  private static final int LONGEST_SHOWN = 300;

  /** Types are compared to this depth, so that aliases of aliases cannot take exponential time. */
  private static final int DEEPEST_COMPARED = 4;

  private Types() {}

  /** Returns the union of one or more types, in their order. */
  public static Type union(List<Type> types) {
    List<Type> members = new ArrayList<>();
    Set<Type> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Type type : types) {
      for (Type member : members(type)) {
        if (seen.add(member)) {
          members.add(member);
        }
      }
    }
    return members.size() == 1 ? members.getFirst() : new Type.Union(List.copyOf(members));
  }

  /** Returns the members of a union, or else the type itself. */
  public static List<Type> members(Type type) {
    return type instanceof Type.Union union ? union.members() : List.of(type);
  }

  /** Returns the type of a variable that starts with a value of the given one. */
  public static Type widen(Type type) {
    return switch (type) {
      case Type.Exactly exactly -> exactly.basic();
      case Type.Amount _ -> Basic.QUANTITY;
      case Type.Union union -> {
        Type wide = union(union.members().stream().map(Types::widen).toList());
        yield members(wide).contains(Basic.ANY) ? Basic.ANY : wide;
      }
      default -> type == Basic.NONE ? Basic.ANY : type;
    };
  }

  /**
   * Tells whether some value of one type could be used where another is wanted. The checker refuses
   * only what is certain to be wrong, and leaves the rest to the run.
   */
  public static boolean mayFit(Type given, Type wanted) {
    return mayFit(given, wanted, DEEPEST_COMPARED);
  }

  private static boolean mayFit(Type given, Type wanted, int depth) {
    if (depth == 0 || given == Basic.ANY || given == Basic.NONE || wanted == Basic.ANY) {
      return true;
    }
    if (given instanceof Type.Union union) {
      return union.members().stream().anyMatch(member -> mayFit(member, wanted, depth));
    }
    return switch (wanted) {
      case Type.Union union -> union.members().stream().anyMatch(m -> mayFit(given, m, depth));
      case Basic basic ->
          widen(given) == basic || (basic == Basic.FLOAT && widen(given) == Basic.INT);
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
              || (given instanceof SchemaType other && related(other, schema));
      case Type.Function function when given instanceof Type.Function other ->
          takes(other, function.parameters(), depth - 1)
              && mayFit(other.result(), function.result(), depth - 1);
      case Type.Function _, Type.Constructor _ ->
          given instanceof Type.Function || given instanceof Type.Constructor;
    };
  }

  /** Tells whether a function could be called with arguments of some types. */
  private static boolean takes(Type.Function function, List<Type.Parameter> given, int depth) {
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

  private static boolean related(SchemaType a, SchemaType b) {
    return a.descendsFrom(b) || b.descendsFrom(a) || !b.is(Stmt.Flavor.SCHEMA) || isCopy(a, b);
  }

  /** A file is loaded twice when it is imported both by itself and with its package. */
  private static boolean isCopy(SchemaType a, SchemaType b) {
    return a.name().equals(b.name())
        && a.syntax().span().file().label().equals(b.syntax().span().file().label());
  }

  /** Writes a type that is made of others, cut short if it is long. */
  static String show(Type type) {
    StringBuilder out = new StringBuilder();
    show(type, out);
    return out.length() > LONGEST_SHOWN ? out.substring(0, LONGEST_SHOWN) + "..." : out.toString();
  }

  private static void show(Type type, StringBuilder out) {
    if (out.length() > LONGEST_SHOWN) {
      return;
    }
    switch (type) {
      case Type.ListOf list -> show(List.of(list.item()), "[", "", "]", out);
      case Type.DictOf dict -> show(List.of(dict.key(), dict.value()), "{", ":", "}", out);
      case Type.Union union -> show(union.members(), "", " | ", "", out);
      case Type.Function function -> {
        List<Type> types = function.parameters().stream().map(Type.Parameter::type).toList();
        show(types, "(", ", ", ") -> ", out);
        show(function.result(), out);
      }
      default -> out.append(type);
    }
  }

  private static void show(
      List<Type> types, String open, String between, String close, StringBuilder out) {
    out.append(open);
    for (int i = 0; i < types.size(); i++) {
      show(types.get(i), out.append(i == 0 ? "" : between));
    }
    out.append(close);
  }
}
