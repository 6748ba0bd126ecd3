package dev.kiln.tools.format;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Stmt;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Puts statements back where they were written, since the parser sorts some of them out. */
final class Blocks {
  private final ParsedFile file;
  private final Map<Integer, Stmt> aliases = new HashMap<>();

  Blocks(ParsedFile file) {
    this.file = file;
    for (Stmt statement : file.statements()) {
      if (statement instanceof Stmt.TypeAlias) {
        aliases.put(statement.span().start(), statement);
      }
    }
  }

  /** Returns the statements at the margin, without the type aliases that stand in blocks. */
  List<Stmt> top() {
    List<Stmt> top = new ArrayList<>();
    for (Stmt statement : file.written()) {
      if (top.isEmpty() || statement.span().start() >= end(top.getLast())) {
        top.add(statement);
      }
    }
    return top;
  }

  /** Returns the statements of a block, with each type alias in place of the mark that it left. */
  List<Stmt> inner(List<Stmt> block) {
    return block.stream().map(this::restored).toList();
  }

  /** Tells whether the file starts with a docstring, with not even a comment before it. */
  boolean isFileDoc(Stmt statement) {
    return statement instanceof Stmt.Evaluate(Span span, Expr.Nothing _)
        && Literals.isString(span)
        && file.source().text().substring(0, span.start()).isBlank();
  }

  private Stmt restored(Stmt statement) {
    return aliases.getOrDefault(statement.span().start(), statement);
  }

  /** Returns where a statement ends, with all of its blocks. */
  static int end(Stmt statement) {
    return switch (statement) {
      case Stmt.Schema schema -> schema.whole().end();
      case Stmt.If branch ->
          end((branch.otherwise().isEmpty() ? branch.then() : branch.otherwise()).getLast());
      default -> statement.span().end();
    };
  }
}
