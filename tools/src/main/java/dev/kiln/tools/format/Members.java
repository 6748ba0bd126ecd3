package dev.kiln.tools.format;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;

/** Finds where a member of a list or a config starts and ends, as it has no span of its own. */
final class Members {
  private Members() {}

  static Expr first(Member member) {
    return switch (member) {
      case Member.Item item -> item.value();
      case Member.Spread spread -> spread.value();
      case Member.Entry entry -> entry.key();
      case Member.If branch -> branch.condition();
    };
  }

  static Expr last(Member member) {
    return switch (member) {
      case Member.Item item -> item.value();
      case Member.Spread spread -> spread.value();
      case Member.Entry entry -> entry.value();
      case Member.If branch ->
          last((branch.otherwise().isEmpty() ? branch.then() : branch.otherwise()).getLast());
    };
  }
}
