package dev.kiln.engine.check;

import dev.kiln.engine.resolve.Binding;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Type.Basic;
import dev.kiln.engine.type.Types;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Infers the types of expressions, and holds them to the types that are wanted. */
final class ExpressionChecker {
  private final Checker checker;

  ExpressionChecker(Checker checker) {
    this.checker = checker;
  }

  /** Checks that an expression has a type, and returns the one that it has. */
  Type expect(Expr expr, Type wanted) {
    return expect(expr, wanted, _ -> {});
  }

  /** Does the same, given where the wanted type comes from. */
  Type expect(Expr expr, Type wanted, @Nullable Span declared) {
    return expect(expr, wanted, error -> error.note("the type is given here", declared));
  }

  /** Does the same, and lets the caller add notes to the error. */
  Type expect(Expr expr, Type wanted, Consumer<KclError> explain) {
    int known = checker.found;
    Type type = infer(expr, wanted);
    if (checker.found > known || checker.lattice.fits(type, wanted)) {
      return type;
    }
    Culprit culprit = culprit(expr, wanted);
    KclError error =
        mismatch(checker.module.typeOf(culprit.expr), culprit.wanted, culprit.expr.span());
    explain.accept(error.note("it is part of this value", expr.span()));
    Supplier<Type> report =
        () ->
            checker.mistake(
                error, culprit.expr, isNever(culprit.expr, culprit.wanted), culprit.expr);
    return culprit.inBranch ? checker.inBranch(report) : report.get();
  }

  KclError mismatch(Type found, Type wanted, Span span) {
    boolean exact = Types.members(wanted).stream().anyMatch(Type.Exactly.class::isInstance);
    return new KclError(
            "expected " + wanted + ", found " + (exact ? found : checker.lattice.widen(found)),
            span)
        .hint(
            found instanceof Type.Union && checker.lattice.mayFit(found, wanted)
                ? "if it is sure to be one, write `value as " + wanted + "`"
                : "");
  }

  /**
   * A value of a schema's type may be an instance of its child, but one that is made here is not.
   */
  private boolean isNever(Expr expr, Type wanted) {
    Type type = checker.module.typeOf(expr);
    return !checker.lattice.mayFit(type, wanted)
        || (expr instanceof Expr.Instantiation
            && Types.members(wanted).stream().noneMatch(Type.DictOf.class::isInstance));
  }

  /** The smallest part of a value that has a wrong type. */
  private record Culprit(Expr expr, Type wanted, boolean inBranch) {}

  private Culprit culprit(Expr expr, Type wanted) {
    Type part = wanted;
    List<Expr> parts = List.of();
    if (expr instanceof Expr.Parenthesized group) {
      parts = List.of(group.inner());
    } else if (expr instanceof Expr.Conditional choice) {
      parts = List.of(choice.then(), choice.otherwise());
    } else if (expr instanceof Expr.ListOf list && wanted instanceof Type.ListOf of) {
      part = of.item();
      parts =
          list.items().stream()
              .filter(Member.Item.class::isInstance)
              .map(item -> ((Member.Item) item).value())
              .toList();
    }
    for (Expr inner : parts) {
      if (!checker.lattice.fits(checker.module.typeOf(inner), part)) {
        Culprit found = culprit(inner, part);
        return expr instanceof Expr.Conditional
            ? new Culprit(found.expr, found.wanted, true)
            : found;
      }
    }
    return new Culprit(expr, wanted, false);
  }

  Type infer(Expr expr) {
    return infer(expr, Basic.ANY);
  }

  void inferIfPresent(@Nullable Expr expr) {
    if (expr != null) {
      infer(expr);
    }
  }

  /** Infers a type. The configs in the expression are checked as values of the {@code context}. */
  Type infer(Expr expr, Type context) {
    checker.budget.work(1);
    Type type =
        switch (expr) {
          case Expr.Name name -> name(name);
          case Expr.Literal literal -> new Type.Exactly(literal.value());
          case Expr.Select select -> checker.members.select(select);
          case Expr.Config config -> checker.configs.config(config, context);
          case Expr.ListOf list -> checker.loops.list(list, context);
          case Expr.Call call -> checker.calls.call(call);
          case Expr.Instantiation made -> checker.calls.instantiation(made);
          case Expr.Nothing _ -> Basic.NONE;
          case Expr.Quantity quantity -> new Type.Amount(quantity.amount(), quantity.unit());
          case Expr.Interpolation text -> {
            text.pieces().forEach(piece -> infer(piece.value()));
            yield Basic.STR;
          }
          case Expr.Parenthesized inner -> infer(inner.inner(), context);
          case Expr.ListComprehension list -> checker.loops.comprehension(list, context);
          case Expr.DictComprehension dict -> checker.loops.comprehension(dict, context);
          case Expr.Quantifier quantifier -> checker.loops.quantifier(quantifier);
          case Expr.Lambda lambda -> checker.statements.lambda(lambda);
          case Expr.Unary unary -> checker.operators.unary(unary);
          case Expr.Binary binary -> checker.operators.binary(binary, context);
          case Expr.Comparison comparison -> checker.operators.comparison(comparison);
          case Expr.Conditional choice -> conditional(choice, context);
          case Expr.Broken broken -> {
            broken.parts().forEach(this::infer);
            yield Basic.ANY;
          }
          case Expr.Cast cast -> cast(cast);
          case Expr.Index index -> checker.members.index(index);
          case Expr.Slice slice -> checker.members.slice(slice);
        };
    checker.module.types.put(expr, type);
    return type;
  }

  private Type conditional(Expr.Conditional choice, Type context) {
    infer(choice.condition());
    return checker.inBranch(() ->
        checker.lattice.join(infer(choice.then(), context), infer(choice.otherwise(), context)));
  }

  private Type name(Expr.Name name) {
    Variables.Variable variable = checker.variables.of(name);
    if (variable != null) {
      return variable.type;
    }
    Type type =
        switch (checker.variables.meaning(name)) {
          case Binding.TopLevel top -> checker.module.member(top.name());
          case Binding.Builtin builtin -> checker.library.builtins().member(builtin.name());
          default -> null;
        };
    // In a mixin the name may be an attribute of the schema that mixes it in.
    boolean open =
        checker.bindings.of(name) instanceof Binding.Attribute attribute
            && attribute.schema().isOpen();
    return type == null || (open && !(type instanceof Type.Constructor)) ? Basic.ANY : type;
  }

  private Type cast(Expr.Cast cast) {
    Type from = infer(cast.value());
    Type to = checker.annotations.resolve(cast.type());
    Type wide = checker.lattice.widen(from);
    if (!checker.lattice.mayFit(wide, to) && !checker.lattice.mayFit(to, wide)) {
      checker.mistake(
          new KclError("a value of the type " + wide + " is never " + to, cast.span()),
          cast,
          true,
          cast.value());
    }
    // The reference learns nothing of a value that it knew nothing of.
    return from == Basic.ANY ? from : to;
  }
}
