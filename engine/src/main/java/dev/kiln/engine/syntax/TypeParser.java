package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;

/** Parses types. */
final class TypeParser {
  private final Parser parser;
  private final Cursor in;

  TypeParser(Parser parser) {
    this.parser = parser;
    this.in = parser.in;
  }

  TypeExpr type() {
    TypeExpr first = element();
    if (!in.at("|")) {
      return first;
    }
    List<TypeExpr> members = new ArrayList<>(List.of(first));
    while (in.accept("|")) {
      members.add(element());
    }
    return new TypeExpr.Union(in.since(first.span()), List.copyOf(members));
  }

  TypeExpr.Named named() {
    List<Expr.Name> path = new ArrayList<>();
    do {
      path.add(in.name());
    } while (in.accept("."));
    return new TypeExpr.Named(in.since(path.getFirst().span()), List.copyOf(path));
  }

  private TypeExpr element() {
    Span start = in.token().span();
    if (in.token().isName() || in.at("None")) {
      return named();
    }
    if (in.at("[")) {
      Cursor.Opened bracket = in.open("[");
      in.skipNewline();
      TypeExpr item = in.at("]") ? null : type();
      in.close(bracket, "]");
      return new TypeExpr.ListOf(in.since(start), item);
    }
    if (in.at("{")) {
      Cursor.Opened brace = in.open("{");
      in.skipNewline();
      TypeExpr key = in.at(":") ? null : type();
      in.expect(":");
      TypeExpr value = in.at("}") ? null : type();
      in.close(brace, "}");
      return new TypeExpr.DictOf(in.since(start), key, value);
    }
    if (in.at("(")) {
      return function(start);
    }
    if (in.at(Kind.STRING)) {
      Span span = in.take().span();
      Expr text = new StringParser(in, span).parse();
      if (text instanceof Expr.Literal) {
        return new TypeExpr.Exactly(span, text);
      }
      throw new KclError("a type cannot be interpolated", span);
    }
    if (in.at("True") || in.at("False") || in.at(Kind.NUMBER) || parser.expressions.atNegative()) {
      Expr value = parser.expressions.operand();
      return new TypeExpr.Exactly(value.span(), value);
    }
    in.tolerate(in.unexpected("a type"));
    return new TypeExpr.Named(in.gap(), List.of(new Expr.Name(in.gap(), "any")));
  }

  private TypeExpr function(Span start) {
    List<TypeExpr> parameters = new ArrayList<>();
    Cursor.Opened parenthesis = in.open("(");
    while (!Cursor.closes(in.token())) {
      parameters.add(type());
      if (!in.accept(",")) {
        break;
      }
    }
    in.close(parenthesis, ")");
    in.descend();
    TypeExpr result = in.accept("->") ? type() : null;
    in.ascend();
    return new TypeExpr.Function(in.since(start), List.copyOf(parameters), result);
  }
}
