package dev.kiln.tools.format;

import dev.kiln.engine.syntax.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prints expressions. However long one is, only a collection or a body breaks its line. */
final class ExpressionPrinter {
  private final Printer printer;
  private final Output out;

  ExpressionPrinter(Printer printer) {
    this.printer = printer;
    this.out = printer.out;
  }

  /** Prints an expression with the words that lead to it, or neither if there is none. */
  void after(String words, @Nullable Expr expr) {
    if (expr != null) {
      out.write(words);
      print(expr);
    }
  }

  void print(Expr expr) {
    printer.lines.reach(printer.lines.first(expr.span()));
    switch (expr) {
      case Expr.Name _, Expr.Nothing _, Expr.Interpolation _, Expr.Broken _ ->
          out.write(expr.span().text());
      case Expr.Literal _, Expr.Quantity _ -> out.write(Literals.asValue(expr));
      case Expr.Parenthesized group -> {
        after("(", group.inner());
        out.write(")");
      }
      case Expr.ListOf list -> printer.collections.list(list);
      case Expr.Config config -> printer.collections.config(config);
      case Expr.ListComprehension comprehension -> {
        after("[", comprehension.item());
        comprehension.clauses().forEach(this::clause);
        out.write("]");
      }
      case Expr.DictComprehension comprehension -> {
        out.write("{");
        printer.collections.entry(comprehension.entry());
        comprehension.clauses().forEach(this::clause);
        out.write("}");
      }
      case Expr.Quantifier quantifier -> quantifier(quantifier);
      case Expr.Instantiation instance -> {
        print(instance.schema());
        if (!instance.arguments().isEmpty()) {
          arguments(instance.arguments());
        }
        after(" ", instance.config());
      }
      case Expr.Lambda lambda -> printer.lambdas.print(lambda);
      case Expr.Unary unary ->
          after(unary.operator().equals("not") ? "not " : unary.operator(), unary.operand());
      case Expr.Binary binary -> {
        print(binary.left());
        after(" " + binary.operator().symbol() + " ", binary.right());
      }
      case Expr.Comparison chain -> {
        print(chain.operands().getFirst());
        for (int i = 0; i < chain.operators().size(); i++) {
          after(" " + chain.operators().get(i).symbol() + " ", chain.operands().get(i + 1));
        }
      }
      case Expr.Conditional choice -> {
        print(choice.then());
        after(" if ", choice.condition());
        after(" else ", choice.otherwise());
      }
      case Expr.Cast cast -> {
        print(cast.value());
        out.write(" as ");
        TypePrinter.asExpression(cast.type())
            .ifPresentOrElse(this::print, () -> printer.types.print(cast.type()));
      }
      case Expr.Select select -> {
        print(select.target());
        after(select.safe() ? "?." : ".", select.name());
      }
      case Expr.Index index -> {
        print(index.target());
        after(index.safe() ? "?[" : "[", index.index());
        out.write("]");
      }
      case Expr.Slice slice -> slice(slice);
      case Expr.Call call -> {
        print(call.callee());
        arguments(call.arguments());
      }
    }
  }

  void arguments(List<Expr.Argument> arguments) {
    out.write("(");
    out.separated(
        arguments,
        ", ",
        argument ->
            after(
                argument.keyword() == null ? "" : argument.keyword().span().text() + "=",
                argument.value()));
    out.write(")");
  }

  private void slice(Expr.Slice slice) {
    print(slice.target());
    out.write(slice.safe() ? "?[" : "[");
    after("", slice.from());
    out.write(":");
    after("", slice.to());
    out.write(":");
    after("", slice.step());
    out.write("]");
  }

  private void clause(Expr.Clause clause) {
    loop(" for ", clause);
    filters(clause.condition());
  }

  /** The parser joins several {@code if}s with an {@code and} that the text does not have. */
  private void filters(@Nullable Expr condition) {
    if (condition instanceof Expr.Binary both && Words.before(both.right(), "if")) {
      filters(both.left());
      after(" if ", both.right());
    } else {
      after(" if ", condition);
    }
  }

  private void loop(String word, Expr.Clause clause) {
    out.write(word);
    out.separated(clause.names(), ", ", this::print);
    after(" in ", clause.source());
  }

  private void quantifier(Expr.Quantifier quantifier) {
    boolean oneLine = printer.lines.isReached(printer.lines.first(quantifier.body().span()));
    loop(quantifier.word() + " ", quantifier.clause());
    Runnable body =
        () -> {
          print(quantifier.body());
          after(" if ", quantifier.clause().condition());
        };
    if (oneLine) {
      out.write(" {");
      body.run();
    } else {
      out.line(" {");
      out.indented(body);
      out.newline();
    }
    out.write("}");
  }
}
