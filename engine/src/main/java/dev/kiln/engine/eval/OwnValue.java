package dev.kiln.engine.eval;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Subexpressions;
import java.util.List;

/**
 * Tells an assignment that builds on its target, as {@code args = args + more}, from one that only
 * asks about it, as {@code args = more if args else []}. The first has a config's items already.
 */
final class OwnValue {
  private OwnValue() {}

  /** Tells whether an expression's value can hold items of a variable. */
  static boolean isIn(Expr value, String name) {
    return switch (value) {
      case Expr.Name read -> read.name().equals(name);
      case Expr.Conditional choice -> isIn(choice.then(), name) || isIn(choice.otherwise(), name);
      case Expr.ListOf list -> isIn(list.items(), name);
      case Expr.Comparison _, Expr.Unary _ -> false;
      case Expr.Call(_, Expr.Name callee, _) when callee.name().equals("len") -> false;
      default -> Subexpressions.of(value).anyMatch(inner -> isIn(inner, name));
    };
  }

  private static boolean isIn(List<Member> items, String name) {
    return items.stream()
        .anyMatch(member ->
            switch (member) {
              case Member.Item item -> isIn(item.value(), name);
              case Member.Spread spread -> isIn(spread.value(), name);
              case Member.Entry entry -> isIn(entry.value(), name);
              case Member.If branch -> isIn(branch.then(), name) || isIn(branch.otherwise(), name);
            });
  }
}
