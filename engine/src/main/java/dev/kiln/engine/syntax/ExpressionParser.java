package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses expressions, but for what stands in their brackets. */
final class ExpressionParser {
  private static final int CAST_PRECEDENCE = 1;

  private final Parser parser;
  private final Cursor in;

  /** Set while a brace that follows a name opens a body, and not the name's config. */
  private boolean braceEnds;

  /** How many {@code else} branches the cursor is in. */
  private int choices;

  ExpressionParser(Parser parser) {
    this.parser = parser;
    this.in = parser.in;
  }

  Expr expression() {
    return conditional(simple());
  }

  /** Parses the {@code if ... else ...} that may follow an expression. */
  Expr conditional(Expr then) {
    if (!in.accept("if")) {
      return then;
    }
    return otherwise(then, simple());
  }

  Expr otherwise(Expr then, Expr condition) {
    in.expect("else");
    choices = in.link(choices);
    Expr otherwise = expression();
    choices--;
    return new Expr.Conditional(then.span().to(otherwise.span()), condition, then, otherwise);
  }

  /** Parses an expression that has no {@code if} of its own. */
  Expr simple() {
    return binary(CAST_PRECEDENCE);
  }

  /** Parses {@code test if guard, message}, whose {@code if} may still turn out to have an else. */
  Stmt.Condition condition(boolean withMessage) {
    Expr test = simple();
    Expr guard = in.accept("if") ? simple() : null;
    if (guard != null && in.at("else")) {
      test = otherwise(test, guard);
      guard = null;
    } else if (guard != null) {
      guard = conditional(guard);
    }
    return new Stmt.Condition(test, guard, withMessage && in.accept(",") ? expression() : null);
  }

  private Expr binary(int lowest) {
    Expr left = unary();
    for (int links = 0; ; links = in.link(links)) {
      if (lowest <= CAST_PRECEDENCE && in.accept("as")) {
        TypeExpr type = parser.types.type();
        left = new Expr.Cast(in.since(left.span()), left, type);
        continue;
      }
      Operator operator = operator();
      if (operator == null || operator.precedence < lowest) {
        return left;
      }
      if (operator.compares()) {
        left = comparison(left);
      } else {
        in.take();
        Expr right = binary(operator.precedence + 1);
        left = new Expr.Binary(left.span().to(right.span()), operator, left, right);
      }
    }
  }

  private Expr comparison(Expr first) {
    List<Expr> operands = new ArrayList<>(List.of(first));
    List<Operator> operators = new ArrayList<>();
    for (Operator next = operator(); next != null && next.compares(); next = operator()) {
      in.take();
      if (next == Operator.NOT_IN || next == Operator.IS_NOT) {
        in.take();
      }
      operators.add(next);
      operands.add(binary(next.precedence + 1));
    }
    return new Expr.Comparison(
        in.since(first.span()), List.copyOf(operands), List.copyOf(operators));
  }

  private @Nullable Operator operator() {
    if (!in.at(Kind.SYMBOL) && !in.at(Kind.KEYWORD)) {
      return null;
    }
    if ((in.at("-") || in.at("+")) && parser.parentheses.atNextArgument()) {
      return null;
    }
    if (in.at("not")) {
      return in.peek(1).is("in") ? Operator.NOT_IN : null;
    }
    return in.at("is") && in.peek(1).is("not") ? Operator.IS_NOT : Operator.of(in.token().text());
  }

  boolean atNegative() {
    return in.at("-") && in.peek(1).kind() == Kind.NUMBER;
  }

  private Expr unary() {
    if (atNegative() || !(in.at("-") || in.at("+") || in.at("~") || in.at("not"))) {
      return suffixes(in.isLenient() ? operandOrBroken() : operand());
    }
    Token operator = in.take();
    in.descend();
    Expr operand = unary();
    in.ascend();
    return new Expr.Unary(in.since(operator.span()), operator.text(), operand);
  }

  private Expr suffixes(Expr operand) {
    Expr value = operand;
    for (int links = 0; in.at(Kind.SYMBOL); links = in.link(links)) {
      boolean safe = in.at("?") && (in.peek(1).is(".") || in.peek(1).is("["));
      if (safe) {
        in.take();
      }
      if (in.accept(".")) {
        if (!in.at(Kind.NAME) && !in.at(Kind.KEYWORD)) {
          in.tolerate(in.unexpected("a name"));
          return new Expr.Broken(in.since(value.span()), List.of(value));
        }
        Expr.Name name = in.name();
        value = new Expr.Select(in.since(value.span()), value, name, safe);
      } else if (parser.parentheses.atNextArgument()) {
        break;
      } else if (in.at("[")) {
        value = subscript(value, safe);
      } else if (in.at("(")) {
        List<Expr.Argument> arguments = parser.parentheses.arguments();
        value =
            takesConfig(value)
                ? instantiation(value, arguments)
                : new Expr.Call(in.since(value.span()), value, arguments);
      } else if (takesConfig(value)) {
        value = instantiation(value, List.of());
      } else {
        break;
      }
    }
    return value;
  }

  private boolean takesConfig(Expr schema) {
    return in.at("{") && !braceEnds && !Expr.path(schema).isEmpty();
  }

  Expr.Instantiation instantiation(Expr schema, List<Expr.Argument> arguments) {
    Expr body = parser.collections.config();
    Expr.Config config =
        body instanceof Expr.Config plain
            ? plain
            : new Expr.Config(body.span(), List.of(new Member.Spread(body)));
    return new Expr.Instantiation(in.since(schema.span()), schema, arguments, config);
  }

  private Expr subscript(Expr target, boolean safe) {
    Cursor.Opened bracket = in.open("[");
    boolean outer = allowConfigs();
    in.skipNewline();
    Expr from = in.at(":") ? null : expression();
    boolean slice = in.accept(":");
    Expr to = slice && !in.at(":") && !in.at("]") ? expression() : null;
    Expr step = slice && in.accept(":") && !in.at("]") ? expression() : null;
    restore(outer);
    in.close(bracket, "]");
    Span span = in.since(target.span());
    return from != null && !slice
        ? new Expr.Index(span, target, from, safe)
        : new Expr.Slice(span, target, from, to, step, safe);
  }

  /** Lets names take configs again inside a bracket. Returns what to {@link #restore} after it. */
  boolean allowConfigs() {
    boolean outer = braceEnds;
    braceEnds = false;
    return outer;
  }

  void restore(boolean outer) {
    braceEnds = outer;
  }

  private Expr operandOrBroken() {
    Token first = in.token();
    if (Cursor.opens(first) || first.is("lambda") || (first.isName() && in.peek(1).isName())) {
      return operand();
    }
    try {
      return operand();
    } catch (KclError error) {
      in.tolerate(error);
      if (in.token().equals(first)) {
        if (in.at(Kind.NEWLINE) || in.at(",") || Cursor.closes(first)) {
          return new Expr.Broken(in.gap(), List.of());
        }
        in.take();
      }
      return new Expr.Broken(in.since(first.span()), List.of());
    }
  }

  Expr operand() {
    Token token = in.token();
    Span span = token.span();
    return switch (token.kind()) {
      case NAME -> in.name();
      case NUMBER -> Numbers.read(in.take().text(), false, span);
      case STRING -> new StringParser(in, in.take().span()).parse();
      case KEYWORD -> keyword(token);
      default -> {
        if (atNegative()) {
          in.take();
          yield Numbers.read(in.take().text(), true, in.since(span));
        }
        if (in.at("[")) {
          yield parser.collections.list();
        }
        if (in.at("{")) {
          yield parser.collections.config();
        }
        if (!in.at("(")) {
          throw in.unexpected("an expression");
        }
        yield parser.parentheses.group();
      }
    };
  }

  private Expr keyword(Token token) {
    return switch (token.text()) {
      case "True", "False" -> new Expr.Literal(in.take().span(), token.is("True"));
      case "None", "Undefined" -> new Expr.Nothing(in.take().span(), token.is("Undefined"));
      case "lambda" -> parser.lambdas.lambda();
      case "all", "any", "filter", "map" -> in.peek(1).isName() ? quantifier() : in.name();
      case "if", "elif", "else", "for", "in", "and", "or", "is", "not" ->
          throw in.unexpected("an expression")
              .hint("write `$" + token.text() + "` to use the keyword as a name");
      default -> in.name();
    };
  }

  private Expr quantifier() {
    Token word = in.take();
    List<Expr.Name> names = parser.collections.loopVariables();
    Expr source = beforeBrace();
    Cursor.Opened brace = in.open("{");
    boolean outer = allowConfigs();
    in.skipNewline();
    Stmt.Condition body = condition(false);
    restore(outer);
    in.close(brace, "}");
    return new Expr.Quantifier(
        in.since(word.span()),
        word.text(),
        new Expr.Clause(names, source, body.guard()),
        body.test());
  }

  private Expr beforeBrace() {
    boolean outer = braceEnds;
    braceEnds = true;
    Expr value = expression();
    restore(outer);
    return value;
  }
}
