package dev.kiln.engine.syntax;

import dev.kiln.engine.source.Span;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A statement. */
public sealed interface Stmt {
  Span span();

  /** {@code import ..a.b as c}: {@code dots} counts the leading dots. */
  record Import(Span span, int dots, List<String> path, Expr.Name alias) implements Stmt {
    /** Returns the module's name as it is written. */
    public String module() {
      return ".".repeat(dots) + String.join(".", path);
    }
  }

  record TypeAlias(Span span, Expr.Name name, TypeExpr type) implements Stmt {}

  /** {@code a = b.c = value}. Each target has a {@link Expr#root}. */
  record Assign(Span span, List<Expr> targets, @Nullable TypeExpr type, Expr value)
      implements Stmt {}

  /** {@code target += value}, or another operator. */
  record Update(Span span, Expr target, Operator operator, Expr value) implements Stmt {}

  /** {@code name: Schema {...}}. */
  record Unify(Span span, Expr.Name name, Expr.Instantiation value) implements Stmt {}

  record Evaluate(Span span, Expr value) implements Stmt {}

  record Assert(Span span, Condition condition) implements Stmt {}

  /** {@code test if guard, message}, in an assertion, a check block or a rule. */
  record Condition(Expr test, @Nullable Expr guard, @Nullable Expr message) {}

  /** An {@code elif} is another {@code If}, alone in {@code otherwise}. */
  record If(Span span, Expr condition, List<Stmt> then, List<Stmt> otherwise) implements Stmt {}

  /** {@code name?: type = value} in a schema. {@code merge} tells {@code |=} and {@code +=}. */
  record Attribute(
      Span span,
      List<Decorator> decorators,
      Expr.Name name,
      boolean optional,
      TypeExpr type,
      Merge merge,
      @Nullable Expr value)
      implements Stmt {}

  /** {@code [name: ...key]: type = value}. With the dots it leaves declared attributes alone. */
  record IndexSignature(
      Span span,
      Expr.@Nullable Name name,
      boolean othersOnly,
      TypeExpr key,
      TypeExpr type,
      @Nullable Expr value) {}

  record Decorator(Expr.Name name, List<Expr.Argument> arguments) {}

  /** What a {@link Schema} statement declares. */
  enum Flavor {
    SCHEMA,
    MIXIN,
    PROTOCOL,
    RULE
  }

  /**
   * A schema, mixin, protocol or rule. Only a rule has several parents.
   *
   * @param span its first line, without the decorators
   * @param whole from its keyword to the end of its body
   * @param strings those that stand alone in its body or among its checks, and do nothing
   */
  record Schema(
      Span span,
      Span whole,
      List<Span> strings,
      Flavor flavor,
      List<Decorator> decorators,
      Expr.Name name,
      List<Expr.Parameter> parameters,
      List<TypeExpr.Named> parents,
      TypeExpr.@Nullable Named host,
      List<TypeExpr.Named> mixins,
      @Nullable IndexSignature index,
      List<Stmt> body,
      List<Condition> checks)
      implements Stmt {
    /** Returns the string that the body starts with. */
    public Optional<Span> docstring() {
      return strings.stream().findFirst().filter(first -> !Trivia.hasCode(span, first));
    }

    /** Returns the text of the {@link #docstring}, or nothing. */
    public String doc() {
      return docstring().map(Trivia::docText).orElse("");
    }
  }

  /** Returns the variables that a statement assigns by itself, leaving nested blocks aside. */
  static List<Expr.Name> assigned(Stmt statement) {
    return switch (statement) {
      case Assign assign when assign.targets.size() == 1 ->
          List.of(rootOf(assign.targets.getFirst()));
      case Assign assign -> assign.targets.stream().map(Stmt::rootOf).toList();
      case Update update -> List.of(rootOf(update.target));
      case Unify unify -> List.of(unify.name);
      case Attribute attribute -> List.of(attribute.name);
      default -> List.of();
    };
  }

  /** Returns the variable of an assignment's target. */
  static Expr.Name rootOf(Expr target) {
    return Objects.requireNonNull(Expr.root(target));
  }

  /** Returns the statements in order, with those of each {@code if} in its place. */
  static List<Stmt> flatten(List<Stmt> statements) {
    List<Stmt> flat = new ArrayList<>();
    Deque<Stmt> pending = new ArrayDeque<>(statements);
    while (!pending.isEmpty()) {
      Stmt statement = pending.pop();
      if (statement instanceof If branch) {
        branch.otherwise.reversed().forEach(pending::push);
        branch.then.reversed().forEach(pending::push);
      } else {
        flat.add(statement);
      }
    }
    return flat;
  }
}
