package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Parses statements and indented blocks. A statement leaves the cursor before its line break. */
final class StatementParser {
  private final Parser parser;
  private final Cursor in;
  private boolean started;

  /** The type aliases that stood in blocks. They hold for the whole module, as the others do. */
  final List<Stmt> nestedAliases = new ArrayList<>();

  StatementParser(Parser parser) {
    this.parser = parser;
    this.in = parser.in;
  }

  Stmt topLevel() {
    // The reference does not look at the indentation of a file's first statement.
    boolean first = !started;
    started = true;
    if (!first && !in.token().indent().isEmpty()) {
      in.tolerate(
          new KclError("this line is indented, but no block starts before it", in.token().span()));
    }
    Stmt statement;
    if (in.at("import")) {
      statement = importStatement();
    } else if (SchemaParser.startsAt(in)) {
      statement = new SchemaParser(parser).parse();
    } else if (atAlias()) {
      statement = alias();
    } else {
      statement = statement();
    }
    in.skipNewline();
    return statement;
  }

  private boolean atAlias() {
    return in.at("type") && in.peek(1).isName();
  }

  private Stmt alias() {
    Span start = in.take().span();
    Expr.Name name = in.name();
    in.expect("=");
    TypeExpr type = parser.types.type();
    return new Stmt.TypeAlias(in.since(start), name, type);
  }

  private Stmt importStatement() {
    Span start = in.take().span();
    int dots = 0;
    while (in.at(".") || in.at("...")) {
      dots += in.take().text().length();
    }
    List<Expr.Name> path = new ArrayList<>();
    do {
      if (!in.at(Kind.NAME) && !in.at(Kind.KEYWORD)) {
        throw badModuleName();
      }
      path.add(in.name());
    } while (in.accept("."));
    Expr.Name alias = in.accept("as") ? in.name() : path.getLast();
    if (!in.at(Kind.NEWLINE) && !Cursor.closes(in.token())) {
      throw badModuleName();
    }
    return new Stmt.Import(
        in.since(start), dots, path.stream().map(Expr.Name::name).toList(), alias);
  }

  private KclError badModuleName() {
    return new KclError(
            "a module's name is identifiers joined by dots, and cannot have "
                + in.token().describe()
                + " here",
            in.token().span())
        .hint(in.at("-") ? "write `_` for the `-` in a dependency's name" : "");
  }

  /** Parses a statement that may stand in any block. */
  Stmt statement() {
    Span start = in.token().span();
    if (in.at("if")) {
      return branch(in.lineIndent(), 0);
    }
    if (atAlias()) {
      nestedAliases.add(alias());
      return new Stmt.Evaluate(start, new Expr.Nothing(start, false));
    }
    if (in.accept("assert")) {
      Stmt.Condition condition = parser.expressions.condition(true);
      return new Stmt.Assert(in.since(start), condition);
    }
    if (in.at("import") && (in.peek(1).isName() || in.peek(1).is(".") || in.peek(1).is("..."))) {
      return importStatement();
    }
    if (SchemaParser.startsAt(in)) {
      throw new KclError(in.token().describe() + " can only stand at the top of a file", start);
    }
    if (in.at(Kind.STRING) && StringParser.isTripleQuoted(start) && endsLine(in.peek(1))) {
      return documentation();
    }
    Expr first = parser.expressions.expression();
    if (in.accept(":")) {
      return annotated(target(first));
    }
    if (in.at("=")) {
      return assignment(target(first), null);
    }
    String symbol = in.at(Kind.SYMBOL) ? in.token().text() : "";
    Operator operator =
        symbol.endsWith("=") ? Operator.of(symbol.substring(0, symbol.length() - 1)) : null;
    if (operator == null) {
      return new Stmt.Evaluate(first.span(), first);
    }
    in.take();
    Expr value = parser.expressions.expression();
    return new Stmt.Update(in.since(start), target(first), operator, value);
  }

  private static boolean endsLine(Token token) {
    return token.kind() == Kind.NEWLINE || token.kind() == Kind.END;
  }

  /** A long string alone on its lines is documentation, unless it is a lambda's result. */
  private Stmt documentation() {
    Span span = in.take().span();
    return new Stmt.Evaluate(
        span,
        in.pastNewline().is("}")
            ? new StringParser(in, span).parse()
            : new Expr.Nothing(span, false));
  }

  private Stmt annotated(Expr target) {
    TypeExpr type = parser.types.type();
    if (target instanceof Expr.Name name && atUnification(type)) {
      return unification(name, type);
    }
    if (!in.at("=")) {
      in.tolerate(in.unexpected("`=` and a value"));
      return new Stmt.Assign(
          in.since(target.span()), List.of(target), type, new Expr.Broken(in.gap(), List.of()));
    }
    return assignment(target, type);
  }

  boolean atUnification(TypeExpr type) {
    return type instanceof TypeExpr.Named && (in.at("{") || in.at("("));
  }

  Stmt.Unify unification(Expr.Name name, TypeExpr type) {
    Expr schema = null;
    for (Expr.Name part : ((TypeExpr.Named) type).path()) {
      schema =
          schema == null
              ? part
              : new Expr.Select(schema.span().to(part.span()), schema, part, false);
    }
    List<Expr.Argument> arguments = in.at("(") ? parser.parentheses.arguments() : List.of();
    Expr.Instantiation value =
        parser.expressions.instantiation(Objects.requireNonNull(schema), arguments);
    return new Stmt.Unify(in.since(name.span()), name, value);
  }

  private Stmt assignment(Expr first, @Nullable TypeExpr type) {
    List<Expr> targets = new ArrayList<>();
    Expr value = first;
    while (in.accept("=")) {
      targets.add(target(value));
      value = parser.expressions.expression();
    }
    return new Stmt.Assign(in.since(first.span()), List.copyOf(targets), type, value);
  }

  private static Expr target(Expr expr) {
    if (Expr.root(expr) == null) {
      throw new KclError("only a name, an attribute or an item can be assigned to", expr.span());
    }
    return expr;
  }

  private Stmt branch(String margin, int links) {
    Span start = in.take().span();
    Expr condition = parser.expressions.expression();
    Span head = in.since(start);
    List<Stmt> then = suite(margin);
    Token next = in.pastNewline();
    List<Stmt> otherwise = List.of();
    if ((next.is("elif") || next.is("else"))
        && (!in.at(Kind.NEWLINE) || next.indent().equals(margin))) {
      in.skipNewline();
      if (in.at("elif")) {
        otherwise = List.of(branch(margin, in.link(links)));
      } else if (in.peek(1).is("if")) {
        throw new KclError("KCL has no `else if`", next.span()).hint("write `elif`");
      } else {
        in.take();
        otherwise = suite(margin);
      }
    }
    return new Stmt.If(head, condition, then, otherwise);
  }

  private List<Stmt> suite(String margin) {
    in.expect(":");
    List<Stmt> statements = new ArrayList<>();
    if (!in.at(Kind.NEWLINE)) {
      in.descend();
      statements.add(statement());
      in.ascend();
    } else if (!block(margin, () -> statements.add(statement()))) {
      in.tolerate(new KclError("expected an indented block", in.pastNewline().span()));
    }
    return List.copyOf(statements);
  }

  /**
   * Reads the lines that are indented beyond a margin, calling {@code line} at each thing on them.
   * Returns whether there were any.
   */
  boolean block(String margin, Runnable line) {
    Token first = in.pastNewline();
    if (!in.at(Kind.NEWLINE) || Cursor.closes(first) || !isDeeper(first, margin)) {
      return false;
    }
    in.descend();
    while (true) {
      in.skipNewline();
      in.attempt(line);
      Token next = in.pastNewline();
      if (Cursor.closes(next)) {
        break;
      }
      if (in.at(Kind.NEWLINE) && !next.indent().equals(first.indent())) {
        if (isDeeper(next, first.indent()) || isDeeper(next, margin)) {
          in.tolerate(
              new KclError("this line is not indented as the others of its block are", next.span())
                  .note("the block starts here", first.span()));
          continue;
        }
        break;
      }
    }
    in.ascend();
    return true;
  }

  private static boolean isDeeper(Token token, String margin) {
    String indent = token.indent();
    if (!indent.startsWith(margin) && !margin.startsWith(indent)) {
      throw new KclError("this indentation mixes tabs and spaces", token.span())
          .hint("indent the whole block in one way");
    }
    return indent.length() > margin.length();
  }

  /** Parses what stands between a lambda's braces, which may be indented in any way. */
  List<Stmt> lambdaBody() {
    List<Stmt> body = new ArrayList<>();
    for (in.skipNewline(); !Cursor.closes(in.token()); in.skipNewline()) {
      if (in.isLenient()) {
        addOrBroken(body, this::statement);
      } else {
        body.add(statement());
      }
    }
    return List.copyOf(body);
  }

  /** Adds a statement, or an error node in place of one that cannot be read. */
  void addOrBroken(List<Stmt> statements, Supplier<Stmt> read) {
    Span passed = in.attempt(() -> statements.add(read.get()));
    if (passed != null) {
      statements.add(new Stmt.Evaluate(passed, new Expr.Broken(passed, List.of())));
    }
  }
}
