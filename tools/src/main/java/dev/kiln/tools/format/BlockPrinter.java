package dev.kiln.tools.format;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Stmt;
import java.util.List;

/** Prints a run of statements, and decides on the empty lines between them. */
final class BlockPrinter {
  private final Printer printer;
  private final Lines lines;
  private final Blocks blocks;

  BlockPrinter(Printer printer, Blocks blocks) {
    this.printer = printer;
    this.lines = printer.lines;
    this.blocks = blocks;
  }

  void file() {
    List<Stmt> top = blocks.top();
    if (!top.isEmpty() && blocks.isFileDoc(top.getFirst())) {
      printer.statements.print(top.getFirst());
      printer.out.newline();
      top = top.subList(1, top.size());
    }
    print(top);
  }

  /** Prints the statements of a block, one level deeper than the line before them. */
  void indented(List<Stmt> block) {
    printer.out.indented(() -> print(blocks.inner(block)));
  }

  private void print(List<Stmt> statements) {
    for (int i = 0; i < statements.size(); i++) {
      Stmt statement = statements.get(i);
      if (i > 0 && standApart(statements.get(i - 1), statement)) {
        printer.out.newline();
      }
      printer.comments.above(firstLine(statement));

      printer.statements.print(statement);
    }
  }

  /** Comments count as one line together, so that two of them make a gap where there was none. */
  private boolean standApart(Stmt previous, Stmt next) {
    if (previous instanceof Stmt.Import && !(next instanceof Stmt.Import)) {
      return true;
    }
    int line = firstLine(next);
    int between = line - lastLine(previous) - 1;
    return between > (printer.comments.anyAbove(line + 1) ? 1 : 0);
  }

  private int lastLine(Stmt statement) {
    return takesGap(statement)
        ? lines.nextCode(Blocks.end(statement))
        : lines.last(statement.span());
  }

  /** The reference counts the empty lines after some statements as a part of them. */
  private static boolean takesGap(Stmt statement) {
    return switch (statement) {
      case Stmt.If _, Stmt.Schema _, Stmt.Unify _ -> true;
      case Stmt.Attribute attribute ->
          !attribute.decorators().isEmpty()
              || attribute.optional()
              || Literals.isString(attribute.span())
              || attribute.merge() != Merge.OVERRIDE;
      default -> false;
    };
  }

  private int firstLine(Stmt statement) {
    if (statement instanceof Stmt.Attribute attribute && !attribute.decorators().isEmpty()) {
      Expr.Name decorator = attribute.decorators().getFirst().name();
      return lines.first(decorator.span());
    }
    return lines.first(statement.span());
  }
}
