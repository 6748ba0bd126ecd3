package dev.kiln.engine.syntax;

import dev.kiln.engine.source.Span;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression. */
public sealed interface Expr {
  Span span();

  /** A name, without the {@code $} that lets a keyword be one. */
  record Name(Span span, String name) implements Expr {}

  /** A {@code Boolean}, {@code Long}, {@code Double} or {@code String}. */
  record Literal(Span span, Object value) implements Expr {}

  /** {@code None} or {@code Undefined}. */
  record Nothing(Span span, boolean undefined) implements Expr {}

  /** A number with a unit, such as {@code 4Gi}. */
  record Quantity(Span span, long amount, Unit unit) implements Expr {}

  /** A string with {@code ${...}} in it. */
  record Interpolation(Span span, List<Piece> pieces) implements Expr {}

  /** A part of an interpolation. Its format is {@code json}, {@code yaml} or nothing. */
  record Piece(Expr value, String format) {}

  record Parenthesized(Span span, Expr inner) implements Expr {}

  record ListOf(Span span, List<Member> items) implements Expr {}

  record Config(Span span, List<Member> entries) implements Expr {}

  record ListComprehension(Span span, Expr item, List<Clause> clauses) implements Expr {}

  record DictComprehension(Span span, Member.Entry entry, List<Clause> clauses) implements Expr {}

  /** {@code for names in source if condition}. */
  record Clause(List<Name> names, Expr source, @Nullable Expr condition) {}

  /** {@code all}, {@code any}, {@code filter} or {@code map}. */
  record Quantifier(Span span, String word, Clause clause, Expr body) implements Expr {}

  /** {@code Schema(arguments) {config}}. */
  record Instantiation(Span span, Expr schema, List<Argument> arguments, Config config)
      implements Expr {}

  record Lambda(Span span, List<Parameter> parameters, @Nullable TypeExpr result, List<Stmt> body)
      implements Expr {}

  record Parameter(Name name, @Nullable TypeExpr type, @Nullable Expr fallback) {}

  /** {@code +}, {@code -}, {@code ~} or {@code not}. */
  record Unary(Span span, String operator, Expr operand) implements Expr {}

  record Binary(Span span, Operator operator, Expr left, Expr right) implements Expr {}

  /** A chain of comparisons, with one operand more than operators. */
  record Comparison(Span span, List<Expr> operands, List<Operator> operators) implements Expr {}

  record Conditional(Span span, Expr condition, Expr then, Expr otherwise) implements Expr {}

  /** {@code value as type}. */
  record Cast(Span span, Expr value, TypeExpr type) implements Expr {}

  /** {@code target.name}; {@code safe} for {@code ?.}. */
  record Select(Span span, Expr target, Name name, boolean safe) implements Expr {}

  record Index(Span span, Expr target, Expr index, boolean safe) implements Expr {}

  record Slice(
      Span span,
      Expr target,
      @Nullable Expr from,
      @Nullable Expr to,
      @Nullable Expr step,
      boolean safe)
      implements Expr {}

  record Call(Span span, Expr callee, List<Argument> arguments) implements Expr {}

  /**
   * Code that is missing or cannot be read, which only {@link Parser#parseLeniently} gives. It may
   * have any type.
   *
   * @param parts what could be read of it: for {@code a.b.}, that is {@code a.b}
   */
  record Broken(Span span, List<Expr> parts) implements Expr {}

  /** An argument. Those with a keyword come after the others. */
  record Argument(@Nullable Name keyword, Expr value) {}

  /** Returns the names of {@code a.b.c}, or none for any other expression. */
  static List<Name> path(Expr expr) {
    if (expr instanceof Name name) {
      return List.of(name);
    }
    List<Name> names = new ArrayList<>();
    Expr rest = expr;
    for (; rest instanceof Select select && !select.safe; rest = select.target) {
      names.add(select.name);
    }
    if (!(rest instanceof Name first)) {
      return List.of();
    }
    names.add(first);
    return List.copyOf(names.reversed());
  }

  /** Returns the variable that an assignment to this target changes, if it is a target at all. */
  static @Nullable Name root(Expr target) {
    return switch (target) {
      case Name name -> name;
      case Select select when !select.safe -> root(select.target);
      case Index index when !index.safe -> root(index.target);
      default -> null;
    };
  }
}
