package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one string literal: its escapes and its interpolations. */
final class StringParser {
  private static final Pattern FORMAT = Pattern.compile(":\\s*#(\\w*)\\s*$");

  private final Cursor in;
  private final Span span;
  private final String text;
  private final boolean raw;
  private final int end;
  private final StringBuilder plain = new StringBuilder();

  /** The text before each interpolation, and in the end that after the last. */
  private final List<String> texts = new ArrayList<>();

  private final List<Expr.Piece> values = new ArrayList<>();
  private int at;

  StringParser(Cursor in, Span span) {
    this.in = in;
    this.span = span;
    text = span.file().text();
    raw = Character.isLetter(text.charAt(span.start()));
    int quotes = isTripleQuoted(span) ? 3 : 1;
    at = span.start() + (raw ? 1 : 0) + quotes;
    end = span.end() - quotes;
    // As in the reference, a long string loses the line break that it starts with.
    if (quotes == 3) {
      while (!raw && text.startsWith("\\\n", at)) {
        at += 2;
      }
      at += text.startsWith("\n", at) ? 1 : !raw && text.startsWith("\\n", at) ? 2 : 0;
    }
  }

  static boolean isTripleQuoted(Span span) {
    String text = span.file().text();
    return span.end() - span.start() >= 6
        && (text.startsWith("\"\"\"", span.end() - 3) || text.startsWith("'''", span.end() - 3))
        && text.charAt(span.start() + 1) == text.charAt(span.end() - 1)
        && text.charAt(span.start() + 2) == text.charAt(span.end() - 1);
  }

  Expr parse() {
    if (raw || (text.indexOf('\\', at, end) < 0 && text.indexOf('$', at, end) < 0)) {
      String whole = text.substring(at, end);
      return new Expr.Literal(
          span, isTripleQuoted(span) ? Margin.strip(List.of(whole)).getFirst() : whole);
    }
    while (at < end) {
      if (text.charAt(at) == '\\') {
        escape();
      } else if (text.startsWith("${", at)) {
        interpolation();
      } else {
        plain.append(text.charAt(at++));
      }
    }
    flush();
    return join(isTripleQuoted(span) ? Margin.strip(texts) : texts);
  }

  private Expr join(List<String> around) {
    if (values.isEmpty()) {
      return new Expr.Literal(span, around.getFirst());
    }
    List<Expr.Piece> pieces = new ArrayList<>();
    for (int i = 0; i < around.size(); i++) {
      if (!around.get(i).isEmpty()) {
        pieces.add(new Expr.Piece(new Expr.Literal(span, around.get(i)), ""));
      }
      if (i < values.size()) {
        pieces.add(values.get(i));
      }
    }
    return new Expr.Interpolation(span, List.copyOf(pieces));
  }

  private void escape() {
    char c = text.charAt(at + 1);
    at += 2;
    int simple = "abfnrtv'\"".indexOf(c);
    if (simple >= 0) {
      plain.append("\007\b\f\n\r\t\013'\"".charAt(simple));
    } else if (c == '\\' && text.startsWith("${", at)) {
      // The reference resolves escapes first, so this backslash then protects the `${`.
      plain.append(text.charAt(at++));
    } else if (c == '\\' || (c == '$' && text.charAt(at) == '{')) {
      plain.append(c);
    } else if (c >= '0' && c <= '7') {
      int code = c - '0';
      for (int i = 0; i < 2 && at < end && Character.digit(text.charAt(at), 8) >= 0; i++) {
        code = code * 8 + text.charAt(at++) - '0';
      }
      plain.appendCodePoint(code);
    } else if (c == 'x' || c == 'u' || c == 'U') {
      codePoint(c == 'x' ? 2 : c == 'u' ? 4 : 8);
    } else if (c != '\n') {
      plain.append('\\').append(c);
    }
  }

  private void codePoint(int digits) {
    int start = at - 2;
    long code = 0;
    for (int i = 0; i < digits; i++) {
      int digit = at < end ? Character.digit(text.charAt(at++), 16) : -1;
      if (digit < 0) {
        throw error("this escape needs " + digits + " hexadecimal digits", start, at)
            .hint("write `\\\\` for a backslash, or use a raw string");
      }
      code = code * 16 + digit;
    }
    if (code > Character.MAX_CODE_POINT) {
      throw error("this escape names no character", start, at);
    }
    boolean surrogate = code >= Character.MIN_SURROGATE && code <= Character.MAX_SURROGATE;
    plain.appendCodePoint(surrogate ? 0xFFFD : (int) code);
  }

  private void interpolation() {
    flush();
    int from = at + 2;
    int to = closingBrace(from);
    at = to + 1;
    String format = "";
    if (text.indexOf('#', from, to) >= 0) {
      Matcher suffix = FORMAT.matcher(text).region(from, to);
      if (suffix.find()) {
        format = suffix.group(1).toLowerCase(Locale.ROOT);
        if (!format.equals("json") && !format.equals("yaml")) {
          in.forbid(
              error("there is no format `#" + suffix.group(1) + "`", suffix.start(1) - 1, to)
                  .hint("write `#json` or `#yaml`"));
        }
        to = suffix.start();
      }
    }
    if (text.substring(from, to).isBlank()) {
      throw error("this interpolation is empty", from - 2, at).hint("write `\\${` for the text");
    }
    in.descend();
    Expr value = new Parser(in.inside(new Span(span.file(), from, to))).wholeExpression();
    in.ascend();
    values.add(new Expr.Piece(value, format));
  }

  private int closingBrace(int from) {
    int depth = 0;
    char quote = 0;
    for (int i = from; i < end; i++) {
      char c = text.charAt(i);
      if (c == '\\') {
        i++;
      } else if (quote != 0) {
        quote = c == quote ? 0 : quote;
      } else if (c == '"' || c == '\'') {
        quote = c;
      } else if (c == '{') {
        depth++;
      } else if (c == '}' && depth-- == 0) {
        return i;
      }
    }
    throw error("this `${` is never closed", from - 2, from).hint("write `\\${` for the text");
  }

  private void flush() {
    texts.add(plain.toString());
    plain.setLength(0);
  }

  private KclError error(String message, int from, int to) {
    return new KclError(message, new Span(span.file(), from, to));
  }
}
