package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;

/** Parses lambdas, and the parameters that schemas have too. */
final class LambdaParser {
  private final Parser parser;
  private final Cursor in;

  LambdaParser(Parser parser) {
    this.parser = parser;
    this.in = parser.in;
  }

  Expr lambda() {
    Span start = in.take().span();
    List<Expr.Parameter> parameters;
    if (atBracedParameters()) {
      Cursor.Opened braces = in.open("{");
      parameters = parameters("}");
      in.close(braces, "}");
    } else {
      parameters = parameters("{");
    }
    TypeExpr result = in.accept("->") ? parser.types.type() : null;
    Cursor.Opened brace = in.open("{");
    boolean outer = parser.expressions.allowConfigs();
    List<Stmt> body = parser.statements.lambdaBody();
    parser.expressions.restore(outer);
    in.close(brace, "}");
    return new Expr.Lambda(in.since(start), parameters, result, body);
  }

  /** Tells <code>lambda {a: int} {...}</code> from a body that starts in the same way. */
  private boolean atBracedParameters() {
    int first = in.peek(1).kind() == Kind.NEWLINE ? 2 : 1;
    if (!in.at("{") || !(in.peek(first).kind() == Kind.NAME || in.peek(first).is("}"))) {
      return false;
    }
    int at = 1;
    for (int depth = 1; depth > 0 && in.peek(at).kind() != Kind.END; at++) {
      depth += in.peek(at).is("{") ? 1 : in.peek(at).is("}") ? -1 : 0;
    }
    return in.peek(at).is("->") || (in.peek(at).is("{") && in.peek(first + 1).is(":"));
  }

  /** Parses parameters up to the symbol that ends them. */
  List<Expr.Parameter> parameters(String end) {
    List<Expr.Parameter> parameters = new ArrayList<>();
    do {
      in.skipNewline();
      if (in.at(end) || in.at("->")) {
        break;
      }
      Expr.Name name = in.name();
      TypeExpr type = in.accept(":") ? parser.types.type() : null;
      Expr fallback = in.accept("=") ? parser.expressions.expression() : null;
      if (fallback == null && !parameters.isEmpty() && parameters.getLast().fallback() != null) {
        in.forbid(
            new KclError(
                "the parameter `" + name.name() + "` has no default, and follows one that has",
                name.span()));
      }
      parameters.add(new Expr.Parameter(name, type, fallback));
    } while (in.accept(",") || in.at(Kind.NEWLINE));
    return List.copyOf(parameters);
  }
}
