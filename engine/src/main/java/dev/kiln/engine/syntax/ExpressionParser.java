package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses expressions, but for lists and configs. */
final class ExpressionParser {
  private static final int CAST_PRECEDENCE = 1;

  private final Parser parser;
  private final Cursor in;

  /** Set while a brace that follows a name opens a body, and not the name's config. */
  private boolean braceEnds;

  /** How many {@code else} branches the cursor is in. */
  private int choices;

  /** The indentation of the call's arguments around here, once one has started a line. */
  private @Nullable String argumentIndent;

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
    if ((in.at("-") || in.at("+")) && atNextArgument()) {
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
      return suffixes(operand());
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
        Expr.Name name = in.name();
        value = new Expr.Select(in.since(value.span()), value, name, safe);
      } else if (atNextArgument()) {
        break;
      } else if (in.at("[")) {
        value = subscript(value, safe);
      } else if (in.at("(")) {
        List<Expr.Argument> arguments = arguments();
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

  List<Expr.Argument> arguments() {
    Cursor.Opened parenthesis = in.open("(");
    boolean outer = allowConfigs();
    List<Expr.Argument> arguments = new ArrayList<>();
    String outerIndent = argumentIndent;
    argumentIndent = null;
    while (!Cursor.closes(in.token())) {
      argumentIndent = in.skippedNewline() ? in.token().indent() : argumentIndent;
      Expr.Name keyword = null;
      if ((in.at(Kind.NAME) || in.at(Kind.KEYWORD)) && in.peek(1).is("=")) {
        keyword = in.name();
        in.take();
      } else if (!arguments.isEmpty() && arguments.getLast().keyword() != null) {
        throw new KclError("a positional argument follows a keyword argument", in.token().span());
      }
      arguments.add(new Expr.Argument(keyword, expression()));
      // As between the items of a list, the comma may be left out.
      if (!in.accept(",") && !in.skippedNewline() && !startsValue(in.token())) {
        break;
      }
    }
    argumentIndent = outerIndent;
    restore(outer);
    in.close(parenthesis, ")");
    return List.copyOf(arguments);
  }

  /** A line that is indented as the arguments above it is another, though it could continue one. */
  private boolean atNextArgument() {
    return in.skippedNewline() && in.token().indent().equals(argumentIndent);
  }

  private static boolean startsValue(Token token) {
    return token.kind() == Kind.NAME || token.kind() == Kind.NUMBER || token.kind() == Kind.STRING;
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
        Cursor.Opened parenthesis = in.open("(");
        boolean outer = allowConfigs();
        String outerIndent = argumentIndent;
        argumentIndent = null;
        Expr inner = expression();
        argumentIndent = outerIndent;
        restore(outer);
        in.close(parenthesis, ")");
        yield new Expr.Parenthesized(in.since(span), inner);
      }
    };
  }

  private Expr keyword(Token token) {
    return switch (token.text()) {
      case "True", "False" -> new Expr.Literal(in.take().span(), token.is("True"));
      case "None", "Undefined" -> new Expr.Nothing(in.take().span(), token.is("Undefined"));
      case "lambda" -> lambda();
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

  private Expr lambda() {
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
    boolean outer = allowConfigs();
    List<Stmt> body = parser.statements.lambdaBody();
    restore(outer);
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
      Expr fallback = in.accept("=") ? expression() : null;
      if (fallback == null && !parameters.isEmpty() && parameters.getLast().fallback() != null) {
        throw new KclError(
            "the parameter `" + name.name() + "` has no default, and follows one that has",
            name.span());
      }
      parameters.add(new Expr.Parameter(name, type, fallback));
    } while (in.accept(",") || in.at(Kind.NEWLINE));
    return List.copyOf(parameters);
  }
}
