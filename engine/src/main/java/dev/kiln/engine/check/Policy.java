package dev.kiln.engine.check;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Subexpressions;
import dev.kiln.engine.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a mistake does to a run. A false error would stop a working program, so only a
 * mistake that is certain, by types that the source states, is an error. The others are warnings,
 * which {@code --strict} makes errors; if one does harm, the run finds it.
 */
final class Policy {
  enum Verdict {
    ERROR,
    /** A warning, and an error in a run that takes its branch. */
    ERROR_IF_REACHED,
    WARNING
  }

  /** How far a name is followed back to the value that gave it its type. */
  private static final int FURTHEST = 6;

  private final CheckedModule module;
  private final Variables variables;

  Policy(CheckedModule module, Variables variables) {
    this.module = module;
    this.variables = variables;
  }

  Verdict judge(Mistake mistake, boolean inBranch) {
    if (!mistake.certain()
        || !mistake.witnesses().stream().allMatch(each -> isStated(each, FURTHEST))) {
      return Verdict.WARNING;
    }
    return inBranch && mistake.site() != null ? Verdict.ERROR_IF_REACHED : Verdict.ERROR;
  }

  boolean isStated(Expr expr) {
    return isStated(expr, FURTHEST);
  }

  /** Tells whether an expression's type follows from literals and annotations alone. */
  private boolean isStated(Expr expr, int reach) {
    return switch (expr) {
      case Expr.Literal _,
          Expr.Nothing _,
          Expr.Quantity _,
          Expr.Interpolation _,
          Expr.Comparison _,
          Expr.Cast _,
          Expr.Instantiation _,
          Expr.Config _,
          Expr.Lambda _,
          Expr.DictComprehension _ ->
          true;

      case Expr.Name name -> isStated(variables.of(name), reach);
      case Expr.Select select ->
          module.bindings().moduleOf(select) != null
              ? isPlain(module.typeOf(select))
              : hasStatedParts(select.target(), reach);
      case Expr.Index index -> hasStatedParts(index.target(), reach);
      case Expr.Call call ->
          !(module.typeOf(call.callee()) instanceof Type.Function function && function.inferred());
      case Expr.ListComprehension list -> isStated(list.item(), reach);
      default -> Subexpressions.of(expr).allMatch(inner -> isStated(inner, reach));
    };
  }

  private boolean isStated(Variables.@Nullable Variable variable, int reach) {
    Expr source = variable == null ? null : variable.source;
    return source == null || (reach > 0 && isStated(source, reach - 1));
  }

  /** A dict that is only inferred can gain or change keys out of sight. */
  private boolean hasStatedParts(Expr holder, int reach) {
    return isPlain(module.typeOf(holder)) && isStated(holder, reach);
  }

  private static boolean isPlain(Type type) {
    return !(type instanceof Type.DictOf dict) || dict.fields().isEmpty();
  }
}
