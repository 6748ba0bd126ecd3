package dev.kiln.engine.eval;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Operator;

/**
 * Compiles the expressions that KCL groups in one way and most readers in another. They fail where
 * the grouping matters: in KCL, {@code not a in b} is {@code (not a) in b}.
 */
final class Precedence {
  private Precedence() {}

  /** Compiles what a comparison starts with. A {@code not} there needs a boolean. */
  static Node firstOperand(Expr.Comparison comparison, Slots slots) {
    Expr first = comparison.operands().getFirst();
    Expr second = comparison.operands().get(1);
    if (!(first instanceof Expr.Unary not && not.operator().equals("not"))
        || second instanceof Expr.Literal(_, Boolean _)) {
      return ExpressionCompiler.compile(first, slots);
    }
    Node operand = ExpressionCompiler.compile(not.operand(), slots);
    String symbol = comparison.operators().getFirst().symbol();
    return frame -> {
      if (operand.eval(frame) instanceof Boolean truth) {
        return !truth;
      }
      throw new KclError(
              "`not a %1$s b` means `(not a) %1$s b`, and here `a` is no boolean".formatted(symbol),
              comparison.span())
          .hint(symbol.equals("in") ? "write `a not in b`" : "write `not (a " + symbol + " b)`");
    };
  }

  /** Tells {@code -a ** b} and {@code a ** b ** c}. */
  static boolean isDoubtful(Expr.Binary binary) {
    return binary.operator() == Operator.POWER
        && (binary.left() instanceof Expr.Binary || binary.left().span().text().startsWith("-"));
  }

  static Node power(Expr.Binary power, Slots slots) {
    Span span = power.span();
    Node exponent = ExpressionCompiler.compile(power.right(), slots);
    if (power.left() instanceof Expr.Binary) {
      return _ -> {
        throw new KclError("`a ** b ** c` can be read in two ways", span)
            .hint("write `(a ** b) ** c` or `a ** (b ** c)`");
      };
    }
    Node odd =
        frame -> {
          Object value = exponent.eval(frame);
          if (value instanceof Long whole && whole % 2 != 0) {
            return value;
          }
          throw new KclError("`-a ** b` can be read in two ways", span)
              .hint("write `(-a) ** b` or `-(a ** b)`");
        };
    return ExpressionCompiler.binary(
        Operator.POWER, ExpressionCompiler.compile(power.left(), slots), odd, span);
  }
}
