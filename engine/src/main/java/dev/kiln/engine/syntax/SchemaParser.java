package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Stmt.Flavor;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Parses one schema, mixin, protocol or rule. */
final class SchemaParser {
  private final Parser parser;
  private final Cursor in;
  private final List<TypeExpr.Named> mixins = new ArrayList<>();
  private final List<Stmt> body = new ArrayList<>();
  private final List<Stmt.Condition> checks = new ArrayList<>();
  private final List<Span> strings = new ArrayList<>();
  private Stmt.@Nullable IndexSignature index;

  SchemaParser(Parser parser) {
    this.parser = parser;
    this.in = parser.in;
  }

  static boolean startsAt(Cursor in) {
    return in.at("@")
        || ((in.at("schema") || in.at("mixin") || in.at("protocol") || in.at("rule"))
            && in.peek(1).isName());
  }

  Stmt parse() {
    List<Stmt.Decorator> decorators = decorators();
    if (!startsAt(in)) {
      // As in the reference, a decorator of any other statement does nothing.
      return parser.statements.statement();
    }
    Token word = in.take();
    Flavor flavor = Flavor.valueOf(word.text().toUpperCase(Locale.ROOT));
    Expr.Name name = in.name();
    if (flavor == Flavor.SCHEMA && name.name().endsWith("Mixin")) {
      flavor = Flavor.MIXIN;
    }
    List<Expr.Parameter> parameters = List.of();
    if (in.at("[")) {
      Cursor.Opened bracket = in.open("[");
      parameters = parser.lambdas.parameters("]");
      in.close(bracket, "]");
    }
    List<TypeExpr.Named> parents = in.at("(") ? names("(", ")") : List.of();
    if (parents.size() > 1 && flavor != Flavor.RULE) {
      throw new KclError("a schema can inherit from only one other", parents.get(1).span())
          .hint("use a mixin for the rest");
    }
    TypeExpr.Named host = in.accept("for") ? parser.types.named() : null;
    in.expect(":");
    Span head = in.since(word.span());
    parser.statements.block("", flavor == Flavor.RULE ? this::check : this::member);
    // The reference goes by the name alone, and then refuses one that does more than declare.
    if (flavor == Flavor.SCHEMA
        && name.name().endsWith("Protocol")
        && parameters.isEmpty()
        && onlyDeclares()) {
      flavor = Flavor.PROTOCOL;
    }
    return new Stmt.Schema(
        head,
        in.since(head),
        List.copyOf(strings),
        flavor,
        decorators,
        name,
        parameters,
        parents,
        host,
        List.copyOf(mixins),
        index,
        List.copyOf(body),
        List.copyOf(checks));
  }

  private boolean onlyDeclares() {
    for (Stmt statement : body) {
      if (!(statement instanceof Stmt.Attribute)) {
        return false;
      }
    }
    return checks.isEmpty() && mixins.isEmpty();
  }

  private List<TypeExpr.Named> names(String open, String close) {
    List<TypeExpr.Named> names = new ArrayList<>();
    Cursor.Opened bracket = in.open(open);
    for (in.skipNewline(); !Cursor.closes(in.token()); in.skipNewline()) {
      names.add(parser.types.named());
      in.accept(",");
    }
    in.close(bracket, close);
    return List.copyOf(names);
  }

  private List<Stmt.Decorator> decorators() {
    if (!in.at("@")) {
      return List.of();
    }
    List<Stmt.Decorator> decorators = new ArrayList<>();
    while (in.accept("@")) {
      Expr.Name name = in.name();
      decorators.add(
          new Stmt.Decorator(name, in.at("(") ? parser.parentheses.arguments() : List.of()));
      in.skipNewline();
    }
    return List.copyOf(decorators);
  }

  private boolean skipDocumentation() {
    boolean found =
        in.at(Kind.STRING) && (in.peek(1).kind() == Kind.NEWLINE || in.peek(1).kind() == Kind.END);
    if (found) {
      strings.add(in.take().span());
    }
    return found;
  }

  private void check() {
    if (!skipDocumentation()) {
      checks.add(parser.expressions.condition(true));
    }
  }

  private void member() {
    if (skipDocumentation()) {
      return;
    }
    if (in.at("mixin") && in.peek(1).is("[")) {
      in.take();
      mixins.addAll(names("[", "]"));
    } else if (in.at("check") && in.peek(1).is(":") && in.peek(2).kind() == Kind.NEWLINE) {
      String margin = in.lineIndent();
      in.take();
      in.take();
      parser.statements.block(margin, this::check);
    } else if (atIndexSignature()) {
      indexSignature();
    } else if (in.at("@") || atAttribute()) {
      body.add(attribute());
    } else {
      body.add(parser.statements.statement());
    }
  }

  private boolean atAttribute() {
    return (in.at(Kind.NAME) || in.at(Kind.STRING) || (in.at(Kind.KEYWORD) && !in.at("else")))
        && (in.peek(1).is(":") || (in.peek(1).is("?") && in.peek(2).is(":")));
  }

  private Stmt attribute() {
    List<Stmt.Decorator> decorators = decorators();
    Expr.Name name = in.at(Kind.STRING) ? quotedName() : in.name();
    boolean optional = in.accept("?");
    in.expect(":");
    TypeExpr type = parser.types.type();
    Merge merge = Merge.OVERRIDE;
    Expr value = null;
    if (parser.statements.atUnification(type)) {
      merge = Merge.UNION;
      value = parser.statements.unification(name, type).value();
    } else if (in.at("=") || in.at("|=") || in.at("+=")) {
      merge = in.at("|=") ? Merge.UNION : in.at("+=") ? Merge.INSERT : Merge.OVERRIDE;
      in.take();
      value = parser.expressions.expression();
    } else if (in.at(Kind.SYMBOL) && in.token().text().endsWith("=")) {
      throw new KclError(
              "only `=`, `|=` and `+=` can follow an attribute's type", in.token().span())
          .hint("write the update on a line of its own, without the type");
    } else if (type instanceof TypeExpr.Exactly only && !optional) {
      value = only.value();
    }
    return new Stmt.Attribute(
        in.since(name.span()), decorators, name, optional, type, merge, value);
  }

  private Expr.Name quotedName() {
    Span span = in.take().span();
    if (new StringParser(in, span).parse() instanceof Expr.Literal(_, String name)) {
      return new Expr.Name(span, name);
    }
    throw new KclError("an attribute's name cannot be interpolated", span);
  }

  /** Tells an index signature from a list by the colon after its bracket. */
  private boolean atIndexSignature() {
    if (!in.at("[")) {
      return false;
    }
    for (int i = 1; in.peek(i).kind() != Kind.END && !in.peek(i).is("["); i++) {
      if (in.peek(i).is("]") || in.peek(i).kind() == Kind.NEWLINE) {
        return in.peek(i + 1).is(":");
      }
    }
    return false;
  }

  private void indexSignature() {
    Span start = in.token().span();
    if (index != null) {
      throw new KclError("a schema can have only one index signature", start)
          .note("the first is here", index.span());
    }
    Cursor.Opened bracket = in.open("[");
    Expr.Name name = null;
    if (in.peek(1).is(":")) {
      name = in.name();
      in.take();
    }
    boolean othersOnly = in.accept("...");
    TypeExpr key = parser.types.type();
    in.close(bracket, "]");
    in.expect(":");
    TypeExpr type = parser.types.type();
    Expr value = in.accept("=") ? parser.expressions.expression() : null;
    index = new Stmt.IndexSignature(in.since(start), name, othersOnly, key, type, value);
  }
}
