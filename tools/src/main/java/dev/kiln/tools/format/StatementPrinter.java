package dev.kiln.tools.format;

import static java.util.Objects.requireNonNullElse;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import java.util.List;

/** Prints one statement, with the line break that ends it. */
final class StatementPrinter {
  private final Printer printer;
  private final Output out;
  private final Lines lines;

  StatementPrinter(Printer printer) {
    this.printer = printer;
    this.out = printer.out;
    this.lines = printer.lines;
  }

  void print(Stmt statement) {
    switch (statement) {
      case Stmt.Import found -> importStatement(found);
      case Stmt.TypeAlias alias -> {
        out.write("type " + alias.name().span().text() + " = ");
        printer.types.print(alias.type());
        out.newline();
      }
      case Stmt.Assign assign -> assignment(assign);
      case Stmt.Update update -> {
        printer.expressions.print(update.target());
        printer.expressions.after(" " + update.operator().symbol() + "= ", update.value());
        printer.comments.endLine(update.value().span());
      }
      case Stmt.Unify unify -> {
        printer.expressions.after(unify.name().span().text() + ": ", unify.value());
        out.newline();
      }
      case Stmt.Evaluate evaluate -> {
        printer.expressions.print(evaluate.value());
        out.newline();
      }
      case Stmt.Assert assertion -> {
        out.write("assert ");
        Stmt.Condition condition = assertion.condition();
        condition(condition);
        printer.comments.endLine(requireNonNullElse(condition.message(), condition.test()).span());
      }
      case Stmt.If branch -> branch("if ", branch);
      case Stmt.Attribute attribute -> printer.schemas.attribute(attribute);
      case Stmt.Schema schema -> printer.schemas.print(schema);
    }
  }

  void condition(Stmt.Condition condition) {
    printer.expressions.print(condition.test());
    printer.expressions.after(" if ", condition.guard());
    printer.expressions.after(", ", condition.message());
  }

  /** Works from the text, which alone has the {@code $} of a name and a needless {@code as}. */
  private void importStatement(Stmt.Import statement) {
    String[] parts =
        statement
            .span()
            .text()
            .substring("import".length())
            .split("(?<=[^.\\s\\\\])[\\s\\\\]+as\\b", 2);
    out.write("import " + parts[0].replaceAll("[\\s\\\\]", ""));
    out.line(parts.length > 1 ? " as " + statement.alias().span().text() : "");
  }

  private void assignment(Stmt.Assign assign) {
    printer.expressions.print(assign.targets().getFirst());
    printer.types.after(": ", assign.type());
    for (Expr target : assign.targets().subList(1, assign.targets().size())) {
      printer.expressions.after(" = ", target);
    }
    printer.expressions.after(" = ", assign.value());
    printer.comments.endLine(assign.value().span());
  }

  private void branch(String word, Stmt.If branch) {
    printer.expressions.after(word, branch.condition());
    out.write(":");
    int line = lines.last(branch.span());
    // The reference puts this comment before the colon, which breaks the file.
    if (line < lines.first(branch.then().getFirst().span())) {
      printer.comments.endLine(line);
    } else {
      out.newline();
    }
    printer.blocks.indented(branch.then());
    List<Stmt> otherwise = branch.otherwise();
    if (otherwise.isEmpty()) {
      out.newline();
    } else if (otherwise.size() == 1 && otherwise.getFirst() instanceof Stmt.If next) {
      branch("elif ", next);
    } else {
      out.line("else:");
      printer.blocks.indented(otherwise);
    }
  }
}
