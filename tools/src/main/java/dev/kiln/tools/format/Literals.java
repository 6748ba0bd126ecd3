package dev.kiln.tools.format;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Parser;
import java.math.BigDecimal;

/**
 * Spells numbers and strings. Where the reference's spelling is another value, the user's stays.
 */
final class Literals {
  private Literals() {}

  /** Spells a literal in an expression: a number in plain decimal digits, and a string as it is. */
  static String asValue(Expr literal) {
    Span span = literal.span();
    return switch (literal) {
      case Expr.Literal(_, Long number) -> sign(span) + digits(number);
      case Expr.Quantity quantity ->
          sign(span) + digits(quantity.amount()) + quantity.unit().suffix();
      // The reference drops the fraction of a whole float, which makes it an int.
      case Expr.Literal(_, Double number) ->
          sign(span) + (number % 1 == 0 ? span.text().replaceFirst("^\\D+", "") : digits(number));
      default -> span.text();
    };
  }

  /** Spells a literal in a type, where a string has double quotes and a float has a fraction. */
  static String asType(Expr literal) {
    return switch (literal) {
      case Expr.Literal(Span span, Double number) when number % 1 == 0 ->
          sign(span) + digits(number) + ".0";
      case Expr.Literal(Span span, String text) -> quoted(text.replace("\"", "\\\""), text, span);
      default -> asValue(literal);
    };
  }

  static String attributeName(Expr.Name name) {
    if (!isString(name.span())) {
      return name.span().text();
    }
    String escaped =
        name.name()
            .replace("\\", "\\\\")
            .replace("\"", "\\\"")
            .replace("\n", "\\n")
            .replace("\r", "\\r")
            .replace("\t", "\\t");
    return quoted(escaped, name.name(), name.span());
  }

  /** Tells whether a stretch of code starts with a string. */
  static boolean isString(Span span) {
    String text = span.file().text();
    int at = span.start();
    at += at + 1 < span.end() && "rR".indexOf(text.charAt(at)) >= 0 ? 1 : 0;
    return "\"'".indexOf(text.charAt(at)) >= 0;
  }

  private static String quoted(String body, String value, Span written) {
    String text = '"' + body + '"';
    return text.equals(written.text()) || readsAs(text, value) ? text : written.text();
  }

  private static boolean readsAs(String text, String value) {
    try {
      return Parser.expression(new SourceFile("", text), 1, Budget.unlimited())
              instanceof Expr.Literal(_, String read)
          && read.equals(value);
    } catch (KclError _) {
      return false;
    }
  }

  private static String sign(Span number) {
    return number.file().text().charAt(number.start()) == '-' ? "-" : "";
  }

  private static String digits(long number) {
    return Long.toUnsignedString(Math.abs(number));
  }

  private static String digits(double number) {
    return BigDecimal.valueOf(Math.abs(number)).stripTrailingZeros().toPlainString();
  }
}
