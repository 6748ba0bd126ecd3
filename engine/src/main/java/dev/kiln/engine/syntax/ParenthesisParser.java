package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses what stands in round brackets: a call's arguments, or one expression. */
final class ParenthesisParser {
  private final Parser parser;
  private final Cursor in;

  /** The indentation of the call's arguments around here, once one has started a line. */
  private @Nullable String argumentIndent;

  ParenthesisParser(Parser parser) {
    this.parser = parser;
    this.in = parser.in;
  }

  Expr group() {
    Span span = in.token().span();
    Cursor.Opened parenthesis = in.open("(");
    boolean outer = parser.expressions.allowConfigs();
    String outerIndent = argumentIndent;
    argumentIndent = null;
    Expr inner = parser.expressions.expression();
    argumentIndent = outerIndent;
    parser.expressions.restore(outer);
    in.close(parenthesis, ")");
    return new Expr.Parenthesized(in.since(span), inner);
  }

  List<Expr.Argument> arguments() {
    Cursor.Opened parenthesis = in.open("(");
    boolean outer = parser.expressions.allowConfigs();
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
      arguments.add(new Expr.Argument(keyword, parser.expressions.expression()));
      // As between the items of a list, the comma may be left out.
      if (!in.accept(",") && !in.skippedNewline() && !startsValue(in.token())) {
        break;
      }
    }
    argumentIndent = outerIndent;
    parser.expressions.restore(outer);
    in.close(parenthesis, ")");
    return List.copyOf(arguments);
  }

  /** A line that is indented as the arguments above it is another, though it could continue one. */
  boolean atNextArgument() {
    return in.skippedNewline() && in.token().indent().equals(argumentIndent);
  }

  private static boolean startsValue(Token token) {
    return token.kind() == Kind.NAME
        || token.kind() == Kind.NUMBER
        || token.kind() == Kind.STRING
        || token.is("lambda");
  }
}
