package dev.kiln.engine.type;

import dev.kiln.engine.type.Type.Basic;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Relations between types. */
public final class Types {
  private static final int LONGEST_SHOWN = 300;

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

  /** Returns the basic type of a literal type, and any other type as it is. */
  public static Type basic(Type type) {
    return switch (type) {
      case Type.Exactly exactly -> exactly.basic();
      case Type.Amount _ -> Basic.QUANTITY;
      default -> type;
    };
  }

  /** Tells whether an instance of one schema counts as one of another. */
  static boolean serves(SchemaType a, SchemaType b) {
    return a.descendsFrom(b) || !b.standsAlone() || isCopy(a, b);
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
