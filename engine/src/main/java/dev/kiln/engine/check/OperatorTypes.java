package dev.kiln.engine.check;

import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import dev.kiln.engine.type.Types;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The types that binary operators take and give. */
final class OperatorTypes {
  private OperatorTypes() {}

  /** Tells whether a widened type says what kind of value it is. */
  static boolean isKnown(Type type) {
    return type != Basic.ANY && !(type instanceof Type.Union);
  }

  /** Returns the type of the result, or null if the operator never takes these widened types. */
  static @Nullable Type result(Operator operator, Type left, Type right) {
    if (operator == Operator.AND || operator == Operator.OR || !isKnown(left) || !isKnown(right)) {
      return Basic.ANY;
    }
    if (isNumber(left) && isNumber(right)) {
      return numeric(operator, left == Basic.INT && right == Basic.INT);
    }
    boolean lists = left instanceof Type.ListOf && right instanceof Type.ListOf;
    return switch (operator) {
      case ADD -> lists ? Type.LIST : left == Basic.STR && right == Basic.STR ? left : null;
      case MULTIPLY ->
          isSequence(left) && right == Basic.INT
              ? left
              : left == Basic.INT && isSequence(right) ? right : null;
      case UNION -> lists ? Type.LIST : union(left, right);
      default -> null;
    };
  }

  /** Tells whether a comparison may take these widened types: a list never equals a number. */
  static boolean compares(Operator operator, Type left, Type right) {
    return (operator != Operator.EQUAL && operator != Operator.NOT_EQUAL)
        || !isKnown(left)
        || !isKnown(right)
        || (left instanceof Type.ListOf == right instanceof Type.ListOf
            && isMapping(left) == isMapping(right));
  }

  private static boolean isMapping(Type type) {
    return type instanceof Type.DictOf || type instanceof SchemaType;
  }

  private static @Nullable Type union(Type left, Type right) {
    if (left instanceof SchemaType) {
      return right instanceof SchemaType || right instanceof Type.DictOf ? left : null;
    }
    return left instanceof Type.DictOf && right instanceof Type.DictOf ? Type.DICT : null;
  }

  private static @Nullable Type numeric(Operator operator, boolean integers) {
    return switch (operator) {
      case UNION, XOR, BIT_AND, SHIFT_LEFT, SHIFT_RIGHT -> integers ? Basic.INT : null;
      // What is declared a float may hold an integer, so the result may be one too.
      case DIVIDE, POWER -> Types.union(List.of(Basic.INT, Basic.FLOAT));
      default -> integers ? Basic.INT : Types.union(List.of(Basic.INT, Basic.FLOAT));
    };
  }

  private static boolean isNumber(Type type) {
    return type == Basic.INT || type == Basic.FLOAT;
  }

  private static boolean isSequence(Type type) {
    return type == Basic.STR || type instanceof Type.ListOf;
  }
}
