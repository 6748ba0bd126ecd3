package dev.kiln.tools.lsp;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.TypeExpr;
import org.jspecify.annotations.Nullable;

/** A name in the code, with the part that it plays there. */
sealed interface Site {
  Expr.Name name();

  /** A name that is read. */
  record Use(Expr.Name name) implements Site {}

  /** The name that a statement defines or assigns, and the schema whose body has the statement. */
  record Target(Expr.Name name, Stmt statement, Stmt.@Nullable Schema schema) implements Site {}

  /** A parameter, a loop's variable, or the key of an index signature. */
  record Declared(Expr.Name name, @Nullable TypeExpr type, boolean parameter) implements Site {}

  /** The name in {@code holder.name} or {@code holder["name"]}, which is the {@code whole}. */
  record Selected(Expr.Name name, Expr holder, Expr whole) implements Site {}

  /** One of the names of a key such as {@code a.b}, after {@code depth} others. */
  record Key(Expr.Name name, Expr.Config config, Member.Entry entry, int depth) implements Site {
    /** Tells whether the entry is only a name, which is both its key and its value. */
    boolean isShorthand() {
      return name.equals(entry.value());
    }
  }

  /** One of the names of a type such as {@code a.B}. */
  record TypeName(Expr.Name name, TypeExpr.Named type) implements Site {}

  /** The name of an argument. */
  record Keyword(Expr.Name name, Expr callee) implements Site {}

  /** The name that an import gives. */
  record Imported(Expr.Name name, Stmt.Import statement) implements Site {}

  /** A string, which means nothing but may be completed. Its name is its value. */
  record Text(Expr.Name name, Expr.Literal literal) implements Site {}

  /** Returns where the name is, without its quotes if it is written as a string. */
  default Span span() {
    Span written = name().span();
    int quote =
        written.text().matches("(?s)[rR]?['\"].*") ? written.text().indexOf(name().name(), 1) : -1;
    return quote < 0
        ? written
        : new Span(
            written.file(),
            written.start() + quote,
            written.start() + quote + name().name().length());
  }
}
