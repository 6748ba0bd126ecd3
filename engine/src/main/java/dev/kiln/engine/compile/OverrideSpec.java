package dev.kiln.engine.compile;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.diagnostic.Cause;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.syntax.Unit;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One {@code -O}: {@code [module:]path=value}, the same with {@code :} or {@code +=}, or {@code
 * path-}.
 *
 * @param value what to set, or null to delete
 */
record OverrideSpec(
    Span span, String module, List<String> path, Merge merge, @Nullable Expr value) {

  private static final String NAME = "[\\p{L}_$][\\p{L}0-9_]*+";
  private static final Pattern SYNTAX =
      Pattern.compile(
          "(?:([\\w.]*+):(?=%1$s(?:=|\\+=|-$)))?(%1$s)\\s*(?:(-)|(=|:|\\+=)(.*))"
              .formatted(NAME + "(?:\\." + NAME + "|\\[(?:\"[^\"]*+\"|'[^']*+'|[0-9]++)\\])*+"),
          Pattern.DOTALL);

  static Span span(String text) {
    return new Span(new SourceFile(Cause.OVERRIDE, text), 0, 0);
  }

  /** Reads an override, given the variables of each module. */
  static OverrideSpec parse(
      String text, Function<String, Set<String>> variables, int nesting, Budget budget) {
    Span span = span(text);
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      throw new KclError("this is not an override", span)
          .hint("write `a.b=value`, `a.b:value`, `a.b+=[value]` or `a.b-`");
    }
    String named = Objects.requireNonNullElse(parts.group(1), "");
    String module = named.isEmpty() ? LoadedModule.MAIN : named;
    List<String> path = Selectors.path(parts.group(2));
    Set<String> defined = new HashSet<>(variables.apply(module));
    // In `app.name=app` the value is a word: a variable cannot be made of itself.
    defined.remove(path.getFirst());
    String operator = Objects.requireNonNullElse(parts.group(4), "=");
    return new OverrideSpec(
        span,
        module,
        path,
        operator.equals("=") ? Merge.OVERRIDE : operator.equals(":") ? Merge.UNION : Merge.INSERT,
        parts.group(3) != null ? null : value(parts.group(5), span, defined, nesting, budget));
  }

  /** Tells a number that would not print as it is typed, such as 1.10, 0123 or 500m. */
  private static boolean isRetyped(Expr value) {
    return value instanceof Expr.Quantity
        || (value instanceof Expr.Literal(Span span, Number _)
            && TypedText.number(span.text()) == null);
  }

  /** Tells whether the value is text that the reference reads as a number. */
  boolean isNumberAsText() {
    return value instanceof Expr.Literal(Span whole, String text)
        && whole.equals(span)
        && text.matches(
            "-?[0-9][0-9_]*+(\\.[0-9]*+\\w*|[eE][-+]?[0-9]++\\w*|[xob]\\p{XDigit}++|[numkKMGTP]i?)?");
  }

  /**
   * Returns the value that replaces another. Words mean what the old value shows: {@code false} for
   * a boolean is one, {@code 0.50} for a float is one, and so is {@code 4Gi} for a number with a
   * unit.
   */
  Expr replacing(Expr old) {
    if (value instanceof Expr.Literal(Span whole, String text) && whole.equals(span)) {
      Unit unit = Unit.ending(text);
      if (old instanceof Expr.Literal(_, Boolean _) && text.matches("true|false")) {
        return new Expr.Literal(span, text.equals("true"));
      } else if (old instanceof Expr.Literal(_, Double _)
          && text.matches("(0|[1-9][0-9]{0,8})\\.[0-9]{1,9}")) {
        return new Expr.Literal(span, Double.valueOf(text));
      } else if (old instanceof Expr.Quantity
          && unit != null
          && TypedText.number(text.replace(unit.suffix(), "")) instanceof Long amount) {
        return new Expr.Quantity(span, amount, unit);
      }
    }
    return requireNonNull(value);
  }

  /**
   * A value is an expression, but what reads as plain words, such as {@code a-b}, is a string,
   * unless it is one of the {@code defined} names.
   */
  private static Expr value(
      String text, Span whole, Set<String> defined, int nesting, Budget budget) {
    Expr plain = new Expr.Literal(whole, text);
    try {
      Expr value = Parser.expression(new SourceFile(Cause.OVERRIDE, text), nesting, budget);
      List<Expr.Name> path = Expr.path(value);
      boolean words =
          (!path.isEmpty() && !defined.contains(path.getFirst().name()))
              || value instanceof Expr.Binary
              || value instanceof Expr.Unary
              || !value.span().text().equals(text.strip())
              || isRetyped(value);
      return words ? plain : value;
    } catch (KclError error) {
      if (error.isLimit()) {
        throw error;
      }
      return plain;
    }
  }
}
