package dev.kiln.engine.check;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.type.Lattice;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import dev.kiln.engine.type.Types;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Infers the types that operators give, and checks those that they take. */
final class OperatorChecker {
  private final Checker checker;
  private final Lattice lattice;

  OperatorChecker(Checker checker) {
    this.checker = checker;
    this.lattice = checker.lattice;
  }

  /** Returns a type as an operator sees it: a choice of numbers is a number, and so on. */
  Type operand(Type type) {
    return type instanceof Type.Union ? lattice.widen(type) : Types.basic(type);
  }

  Type unary(Expr.Unary unary) {
    Type operand = operand(checker.expressions.infer(unary.operand()));
    if (unary.operator().equals("not")) {
      // The reference gives this the type of its operand, and programs that rely on that must run.
      return operand == Basic.BOOL ? operand : Basic.ANY;
    }
    boolean flips = unary.operator().equals("~");
    if (operand == Basic.ANY || operand == Basic.INT || (operand == Basic.FLOAT && !flips)) {
      return operand;
    }
    return checker.mistake(
        new KclError(
            "`" + unary.operator() + "` does not apply to " + lattice.widen(operand), unary.span()),
        unary,
        operand != Basic.NONE && !lattice.mayFit(operand, Basic.FLOAT),
        unary.operand());
  }

  Type binary(Expr.Binary binary, Type context) {
    Operator operator = binary.operator();
    if (context == Basic.ANY) {
      checker.expressions.infer(binary.left());
      checker.expressions.infer(binary.right());
    } else {
      // A later operand may replace or remove what an earlier one has wrong.
      checker.inDoubt(() -> checker.expressions.infer(binary.left(), context));
      checker.inDoubt(() -> checker.expressions.infer(binary.right(), context));
    }
    return apply(operator, binary.left(), binary.right(), binary, binary.span());
  }

  /** Returns the type of an operation on two expressions that have their types already. */
  Type apply(Operator operator, Expr leftExpr, Expr rightExpr, Expr site, Span span) {
    Type left = checker.module.typeOf(leftExpr);
    Type right = checker.module.typeOf(rightExpr);
    if (divides(operator)
        && right instanceof Type.Exactly(Number zero)
        && zero.doubleValue() == 0
        && left != Basic.ANY) {
      return checker.mistake(new KclError("division by zero", span), site, false);
    }
    Type type = result(operator, left, right);
    if (type != null) {
      return type;
    }
    boolean certain =
        !mayApply(
            left, right, (a, b) -> result(operator, a, b) != null || mergesAtRun(operator, a, b));
    return checker.mistake(
        unsupported(operator, left, right, span), site, certain, leftExpr, rightExpr);
  }

  private static boolean divides(Operator operator) {
    return operator == Operator.DIVIDE
        || operator == Operator.FLOOR_DIVIDE
        || operator == Operator.MODULO;
  }

  private static boolean mergesAtRun(Operator operator, Type left, Type right) {
    return operator == Operator.UNION && isMapping(left) && isMapping(right);
  }

  /** What is declared a float may hold an integer, and any type may hold {@code None}. */
  private static boolean mayApply(Type left, Type right, BiPredicate<Type, Type> applies) {
    for (Type a : Types.members(left)) {
      for (Type b : Types.members(right)) {
        if (applies.test(a, b)
            || applies.test(a == Basic.FLOAT ? Basic.INT : a, b == Basic.FLOAT ? Basic.INT : b)) {
          return true;
        }
      }
    }
    return false;
  }

  private KclError unsupported(Operator operator, Type left, Type right, Span span) {
    return new KclError(
        "`%s` does not apply to %s and %s".formatted(operator.symbol(), shown(left), shown(right)),
        span);
  }

  private Type shown(Type type) {
    return type == Basic.NONE ? type : lattice.widen(type);
  }

  /** Returns the type of the result, or null if the operator does not take these types. */
  private @Nullable Type result(Operator operator, Type written, Type other) {
    Type left = operand(written);
    Type right = operand(other);
    if (left == Basic.ANY || right == Basic.ANY) {
      return Basic.ANY;
    }
    boolean integers = left == Basic.INT && right == Basic.INT;
    Type number = isNumber(left) && isNumber(right) ? (integers ? Basic.INT : Basic.FLOAT) : null;
    return switch (operator) {
      case OR -> lattice.join(written, other);
      // The reference calls this a boolean whatever its operands are.
      case AND -> left == Basic.BOOL && right == Basic.BOOL ? Basic.BOOL : Basic.ANY;
      case ADD ->
          left == Basic.STR && right == Basic.STR
              ? Basic.STR
              : number != null ? number : lists(left, right);
      case MULTIPLY ->
          number != null
              ? number
              : right == Basic.INT ? repeated(left) : left == Basic.INT ? repeated(right) : null;
      case MODULO -> number == null ? null : Basic.INT;
      case UNION -> integers ? Basic.INT : union(left, right);
      case XOR, BIT_AND, SHIFT_LEFT, SHIFT_RIGHT -> integers ? Basic.INT : null;
      default -> number;
    };
  }

  private @Nullable Type lists(Type left, Type right) {
    return left instanceof Type.ListOf a && right instanceof Type.ListOf b
        ? new Type.ListOf(lattice.join(a.item(), b.item()))
        : null;
  }

  private static @Nullable Type repeated(Type type) {
    return Types.members(type).stream()
            .allMatch(m -> m == Basic.STR || m instanceof Type.ListOf || isNumber(m))
        ? type
        : null;
  }

  private @Nullable Type union(Type left, Type right) {
    if (left == Basic.NONE || right == Basic.NONE) {
      return left == Basic.NONE ? right : left;
    } else if (left instanceof SchemaType) {
      return isMapping(right) ? left : null;
    } else if (left instanceof Type.DictOf a && right instanceof Type.DictOf b) {
      checker.budget.allocate(a.fields().size() + b.fields().size(), 8);
      Map<String, Type> fields = new HashMap<>(a.fields());
      b.fields()
          .forEach((name, type) ->
              fields.merge(
                  name,
                  type,
                  (_, later) -> Types.basic(later) instanceof Basic ? later : Basic.ANY));
      return new Type.DictOf(
          lattice.join(a.key(), b.key()), lattice.join(a.value(), b.value()), fields);
    }
    return lists(left, right);
  }

  Type comparison(Expr.Comparison comparison) {
    comparison.operands().forEach(checker.expressions::infer);
    // The reference looks only at the first link of a chain.
    Expr first = comparison.operands().getFirst();
    Expr second = comparison.operands().get(1);
    Operator operator = comparison.operators().getFirst();
    Type left = operand(checker.module.typeOf(first));
    Type right = operand(checker.module.typeOf(second));
    if (left != Basic.ANY && right != Basic.ANY && !compares(operator, left, right)) {
      boolean equality = operator == Operator.EQUAL || operator == Operator.NOT_EQUAL;
      boolean certain = equality && !mayApply(left, right, (a, b) -> kind(a).equals(kind(b)));
      KclError error = unsupported(operator, left, right, comparison.span());
      if (left.equals(Basic.STR) && right.equals(Basic.STR)) {
        error.hint("Kiln compares them, but `kcl` refuses to");
      }
      checker.mistake(error, comparison, certain, first, second);
    }
    return Basic.BOOL;
  }

  private static boolean compares(Operator operator, Type left, Type right) {
    boolean none = left == Basic.NONE || right == Basic.NONE;
    boolean ordered =
        (isNumber(left) || left == Basic.BOOL) && (isNumber(right) || right == Basic.BOOL);
    return switch (operator) {
      case IN, NOT_IN -> right == Basic.STR || right instanceof Type.ListOf || isMapping(right);
      case IS, IS_NOT -> none || ordered;
      case EQUAL, NOT_EQUAL ->
          none
              || (isPrimitive(left) && isPrimitive(right))
              || (left instanceof Type.ListOf && right instanceof Type.ListOf)
              || (isMapping(left) && isMapping(right));
      default -> ordered;
    };
  }

  private static String kind(Type type) {
    return type instanceof Type.ListOf ? "list" : isMapping(type) ? "mapping" : "other";
  }

  private static boolean isPrimitive(Type type) {
    return Types.members(type).stream()
        .allMatch(m -> isNumber(m) || m == Basic.STR || m == Basic.BOOL);
  }

  private static boolean isMapping(Type type) {
    return type instanceof Type.DictOf || type instanceof SchemaType;
  }

  private static boolean isNumber(Type type) {
    return type == Basic.INT || type == Basic.FLOAT;
  }
}
