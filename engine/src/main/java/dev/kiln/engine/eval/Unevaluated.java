package dev.kiln.engine.eval;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.value.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * In a trace, a value that was overridden before it was computed, such as a default. Its parts are
 * known as far as they are written out.
 *
 * @param path the rest of a dotted key, which stands between this value and the expression
 * @param under the value that this one would have replaced
 */
record Unevaluated(List<Expr.Name> path, @Nullable Expr expr, @Nullable Object under) {
  Unevaluated(@Nullable Expr expr) {
    this(List.of(), expr, null);
  }

  /** Returns what an entry gives its first key. */
  static Setting of(Member.Entry entry) {
    List<Expr.Name> rest =
        entry.path().subList(Math.min(1, entry.path().size()), entry.path().size());
    return new Setting(
        new Unevaluated(rest, entry.value(), null),
        new Op(entry.merge(), null, entry.key().span()));
  }

  /** Returns what is written for a key or a position, the last first. */
  List<Setting> parts(Object step) {
    List<Setting> found = new ArrayList<>();
    if (!path.isEmpty()) {
      if (path.getFirst().name().equals(step)) {
        found.add(
            new Setting(
                new Unevaluated(path.subList(1, path.size()), expr, null),
                new Op(Merge.OVERRIDE, null, path.getFirst().span())));
      }
    } else if (expr != null) {
      collect(expr, step, found);
    }
    return found;
  }

  private static void collect(Expr expr, Object step, List<Setting> found) {
    if (expr instanceof Expr.Config config) {
      for (Member member : config.entries().reversed()) {
        if (member instanceof Member.Entry entry
            && !entry.path().isEmpty()
            && entry.index() == null
            && entry.path().getFirst().name().equals(step)) {
          found.add(of(entry));
        }
      }
    } else if (expr instanceof Expr.ListOf list && step instanceof Integer at) {
      if (at < list.items().size()
          && list.items().subList(0, at).stream().allMatch(Member.Item.class::isInstance)
          && list.items().get(at) instanceof Member.Item item) {
        found.add(
            new Setting(
                new Unevaluated(item.value()), new Op(Merge.OVERRIDE, null, item.value().span())));
      }
    } else if (expr instanceof Expr.Instantiation made) {
      collect(made.config(), step, found);
    } else if (expr instanceof Expr.Parenthesized inner) {
      collect(inner.inner(), step, found);
    } else if (expr instanceof Expr.Binary both && both.operator() == Operator.UNION) {
      collect(both.right(), step, found);
      collect(both.left(), step, found);
    }
  }
}
