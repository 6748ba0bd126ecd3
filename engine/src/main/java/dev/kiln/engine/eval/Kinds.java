package dev.kiln.engine.eval;

import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Quantity;
import java.util.stream.Collectors;

/** The kinds of value as bits, so that a builtin checks an argument without walking its type. */
final class Kinds {
  private static final int STRING = 1;
  private static final int INTEGER = 1 << 1;
  private static final int FLOAT = 1 << 2;
  private static final int QUANTITY = 1 << 3;
  private static final int BOOLEAN = 1 << 4;
  private static final int LIST = 1 << 5;
  private static final int DICT = 1 << 6;
  private static final int OTHER = 1 << 7;
  private static final int NIL = 1 << 8;

  private Kinds() {}

  static int of(Object value) {
    return value instanceof String ? STRING : ofOther(value);
  }

  private static int ofOther(Object value) {
    return switch (value) {
      case Long _ -> INTEGER;
      case KclList _ -> LIST;
      case Dict _ -> DICT;
      case Nil _ -> NIL;
      case Boolean _ -> BOOLEAN;
      case Double _ -> FLOAT;
      case Quantity _ -> QUANTITY;
      default -> OTHER;
    };
  }

  static int acceptedBy(Type.Parameter parameter) {
    boolean nil = parameter.optional() || parameter.type() == Type.Basic.ANY;
    return within(parameter.type()) | (nil ? NIL : 0);
  }

  private static int within(Type type) {
    return switch (type) {
      case Type.Basic basic ->
          switch (basic) {
            case STR -> STRING;
            case INT -> INTEGER;
            case FLOAT -> INTEGER | FLOAT | QUANTITY | BOOLEAN;
            case QUANTITY -> QUANTITY;
            case BOOL -> BOOLEAN;
            case NONE -> 0;
            case ANY -> ~NIL;
          };
      case Type.ListOf _ -> LIST;
      case Type.DictOf _ -> DICT;
      case Type.Union union ->
          union.members().stream().mapToInt(Kinds::within).reduce(0, (a, b) -> a | b);
      default -> ~NIL;
    };
  }

  /** Names the kinds of a type, for an error. */
  static String describe(Type type) {
    return switch (type) {
      case Type.Union union ->
          union.members().stream().map(Kinds::describe).collect(Collectors.joining(" or "));
      case Type.ListOf _ -> "a list";
      case Type.DictOf _ -> "a dict";
      case Type.Basic.STR -> "a string";
      case Type.Basic.INT -> "an integer";
      case Type.Basic.BOOL -> "True or False";
      default -> "a number";
    };
  }
}
