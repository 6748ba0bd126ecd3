package dev.kiln.engine.syntax;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Walks the syntax tree. */
public final class Subexpressions {
  private Subexpressions() {}

  /** Tells whether an expression, or any inside it, passes a test. A key's name is not one. */
  public static boolean anyMatch(Expr expr, Predicate<Expr> test) {
    return test.test(expr) || of(expr).anyMatch(inner -> anyMatch(inner, test));
  }

  /** Returns the expressions directly inside one, those of a lambda's statements too. */
  public static Stream<Expr> of(Expr expr) {
    return switch (expr) {
      case Expr.Name _, Expr.Literal _, Expr.Nothing _, Expr.Quantity _ -> Stream.empty();
      case Expr.Interpolation text -> text.pieces().stream().map(Expr.Piece::value);
      case Expr.Parenthesized group -> Stream.of(group.inner());
      case Expr.ListOf list -> ofMembers(list.items());
      case Expr.Config config -> ofMembers(config.entries());
      case Expr.ListComprehension list ->
          Stream.concat(ofClauses(list.clauses()), Stream.of(list.item()));
      case Expr.DictComprehension dict ->
          Stream.concat(
              ofClauses(dict.clauses()), Stream.of(dict.entry().key(), dict.entry().value()));
      case Expr.Quantifier loop ->
          Stream.concat(ofClauses(List.of(loop.clause())), Stream.of(loop.body()));
      case Expr.Instantiation made ->
          Stream.concat(
              Stream.of(made.schema(), made.config()),
              made.arguments().stream().map(Expr.Argument::value));
      case Expr.Lambda lambda ->
          Stream.concat(
              lambda.parameters().stream().flatMap(parameter -> present(parameter.fallback())),
              lambda.body().stream().flatMap(Subexpressions::of));
      case Expr.Unary unary -> Stream.of(unary.operand());
      case Expr.Binary binary -> Stream.of(binary.left(), binary.right());
      case Expr.Comparison comparison -> comparison.operands().stream();
      case Expr.Conditional choice ->
          Stream.of(choice.condition(), choice.then(), choice.otherwise());
      case Expr.Broken broken -> broken.parts().stream();
      case Expr.Cast cast -> Stream.of(cast.value());
      case Expr.Select select -> Stream.of(select.target());
      case Expr.Index index -> Stream.of(index.target(), index.index());
      case Expr.Slice slice -> present(slice.target(), slice.from(), slice.to(), slice.step());
      case Expr.Call call ->
          Stream.concat(
              Stream.of(call.callee()), call.arguments().stream().map(Expr.Argument::value));
    };
  }

  /** Returns the expressions of a statement and of its blocks, but not those of a schema. */
  public static Stream<Expr> of(Stmt statement) {
    return switch (statement) {
      case Stmt.Assign assign ->
          Stream.concat(Stream.of(assign.value()), assign.targets().stream());
      case Stmt.Update update -> Stream.of(update.target(), update.value());
      case Stmt.Unify unify -> Stream.of(unify.name(), unify.value());
      case Stmt.Evaluate evaluate -> Stream.of(evaluate.value());
      case Stmt.Assert(_, Stmt.Condition condition) ->
          present(condition.test(), condition.guard(), condition.message());
      case Stmt.If branch ->
          Stream.concat(
              Stream.of(branch.condition()),
              Stream.concat(branch.then().stream(), branch.otherwise().stream())
                  .flatMap(Subexpressions::of));
      case Stmt.Attribute attribute -> present(attribute.value());
      case Stmt.Import _, Stmt.TypeAlias _, Stmt.Schema _ -> Stream.empty();
    };
  }

  private static Stream<Expr> ofMembers(List<Member> members) {
    return members.stream()
        .flatMap(member ->
            switch (member) {
              case Member.Item item -> Stream.of(item.value());
              case Member.Spread spread -> Stream.of(spread.value());
              case Member.Entry entry ->
                  present(entry.path().isEmpty() ? entry.key() : null, entry.value());
              case Member.If branch ->
                  Stream.concat(
                      Stream.of(branch.condition()),
                      Stream.concat(ofMembers(branch.then()), ofMembers(branch.otherwise())));
            });
  }

  private static Stream<Expr> ofClauses(List<Expr.Clause> clauses) {
    return clauses.stream().flatMap(clause -> present(clause.source(), clause.condition()));
  }

  private static Stream<Expr> present(@Nullable Expr... exprs) {
    return Arrays.stream(exprs).filter(Objects::nonNull);
  }
}
