package dev.kiln.tools.format;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.syntax.TypeExpr;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Prints types. */
final class TypePrinter {
  private final Output out;

  TypePrinter(Output out) {
    this.out = out;
  }

  /** Prints a type with the words that lead to it, or neither if there is none. */
  void after(String words, @Nullable TypeExpr type) {
    if (type != null) {
      out.write(words);
      print(type);
    }
  }

  void print(TypeExpr type) {
    switch (type) {
      case TypeExpr.Named named ->
          out.separated(named.path(), ".", name -> out.write(name.span().text()));
      case TypeExpr.Exactly exactly -> out.write(Literals.asType(exactly.value()));
      case TypeExpr.ListOf list -> {
        out.write("[");
        after("", list.item());
        out.write("]");
      }
      case TypeExpr.DictOf dict -> {
        out.write("{");
        after("", dict.key());
        out.write(":");
        after("", dict.value());
        out.write("}");
      }
      case TypeExpr.Union union -> out.separated(union.members(), " | ", this::print);
      case TypeExpr.Function function -> {
        out.write("(");
        out.separated(function.parameters(), ", ", this::print);
        out.write(")");
        after(" -> ", function.result());
      }
    }
  }

  /** Returns the expression that has a type's text. The reference lays out a cast's type as one. */
  static Optional<Expr> asExpression(@Nullable TypeExpr type) {
    return switch (type) {
      case TypeExpr.Named named ->
          named.path().stream()
              .map(Expr.class::cast)
              .reduce((left, name) -> new Expr.Select(named.span(), left, (Expr.Name) name, false));
      case TypeExpr.Exactly exactly -> Optional.of(exactly.value());
      case TypeExpr.ListOf list ->
          asExpression(list.item())
              .map(item -> new Expr.ListOf(list.span(), List.of(new Member.Item(item))));
      case TypeExpr.DictOf dict ->
          asExpression(dict.key())
              .flatMap(key ->
                  asExpression(dict.value()).map(value -> Member.Entry.of(key, Merge.UNION, value)))
              .map(entry -> new Expr.Config(dict.span(), List.of(entry)));
      case TypeExpr.Union union ->
          union.members().stream()
              .map(TypePrinter::asExpression)
              .reduce((left, right) ->
                  left.flatMap(
                      a -> right.map(b -> new Expr.Binary(union.span(), Operator.UNION, a, b))))
              .orElseThrow();
      case TypeExpr.Function _ -> Optional.empty();
      case null -> Optional.empty();
    };
  }
}
