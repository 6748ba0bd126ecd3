package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts text into tokens, one at a time. Blank lines and comments give none. Indentation is left to
 * the parser, since it counts in some brackets and not in others.
 */
final class Lexer {
  private static final Set<String> KEYWORDS =
      Set.of(
          "import",
          "as",
          "rule",
          "schema",
          "mixin",
          "protocol",
          "check",
          "for",
          "assert",
          "if",
          "elif",
          "else",
          "or",
          "and",
          "not",
          "in",
          "is",
          "lambda",
          "all",
          "any",
          "filter",
          "map",
          "type",
          "True",
          "False",
          "None",
          "Undefined");

  /** A symbol comes before those that it starts with. */
  private static final String[] SYMBOLS =
      ("( ) [ ] { } , : ? ~ @ ... . == = != **= ** *= * //= // /= / <<= << <= < >>= >> >= > -> -= -"
              + " += + %= % &= & |= | ^= ^")
          .split(" ");

  private static final String FIRST_CHARACTERS =
      Stream.of(SYMBOLS).map(symbol -> symbol.substring(0, 1)).collect(Collectors.joining());

  private final SourceFile file;
  private final String text;
  private final int end;
  private final @Nullable Faults faults;
  private final Map<String, String> names = new HashMap<>();
  private int at;
  private boolean lineStart = true;

  /** Takes a place for its errors if it is to go on after them. */
  Lexer(Span range, @Nullable Faults faults) {
    this.faults = faults;
    file = range.file();
    text = file.text();
    at = range.start();
    end = range.end();
  }

  Token next() {
    int indentStart = at;
    boolean continued = false;
    while (at < end) {
      char c = text.charAt(at);
      if (c == ' ' || c == '\t' || c == '\f') {
        at++;
      } else if (c == '#') {
        int newline = text.indexOf('\n', at, end);
        at = newline < 0 ? end : newline;
      } else if (c == '\\') {
        skipContinuation();
        continued = true;
      } else if (c != '\n') {
        String indent = lineStart && !continued ? text.substring(indentStart, at) : "";
        lineStart = false;
        return faults == null ? word(c, indent) : wordOrBad(c, indent, faults);
      } else if (lineStart) {
        indentStart = ++at;
      } else {
        lineStart = true;
        return new Token(Kind.NEWLINE, "", new Span(file, at, ++at), "");
      }
    }
    int last = end > 0 && text.charAt(end - 1) == '\n' ? end - 1 : end;
    return new Token(Kind.END, "", new Span(file, last, last), "");
  }

  private void skipContinuation() {
    int start = at++;
    while (peek(0) == ' ' || peek(0) == '\t') {
      at++;
    }
    if (at < end && text.charAt(at++) != '\n') {
      KclError error = error("a `\\` outside a string must end its line", start, start + 1);
      if (faults == null) {
        throw error;
      }
      faults.add(error);
    }
  }

  private Token wordOrBad(char c, String indent, Faults found) {
    int start = at;
    try {
      return word(c, indent);
    } catch (KclError error) {
      found.add(error);
      // Only a string that is never closed has moved on. It is taken to end with its line.
      int lineEnd = text.indexOf('\n', start, end);
      at = at == start ? start + 1 : lineEnd < 0 ? end : lineEnd;
      return new Token(Kind.BAD, text.substring(start, at), new Span(file, start, at), indent);
    }
  }

  private Token word(char c, String indent) {
    int start = at;
    if (isQuote(c) || ((c == 'r' || c == 'R') && isQuote(peek(1)))) {
      skipString();
      return new Token(Kind.STRING, "", new Span(file, start, at), indent);
    }
    if (isDigit(c)) {
      skipNumber();
      return new Token(Kind.NUMBER, text.substring(start, at), new Span(file, start, at), indent);
    }
    if (startsName(c) || (c == '$' && startsName(peek(1)))) {
      at++;
      while (startsName(peek(0)) || isDigit(peek(0))) {
        at++;
      }
      String name = text.substring(c == '$' ? start + 1 : start, at);
      String known = names.putIfAbsent(name, name);
      Kind kind = c != '$' && KEYWORDS.contains(name) ? Kind.KEYWORD : Kind.NAME;
      return new Token(kind, known == null ? name : known, new Span(file, start, at), indent);
    }
    for (int i = FIRST_CHARACTERS.indexOf(c); i >= 0 && i < SYMBOLS.length; i++) {
      String symbol = SYMBOLS[i];
      if (symbol.charAt(0) == c && at + symbol.length() <= end && text.startsWith(symbol, at)) {
        at += symbol.length();
        return new Token(Kind.SYMBOL, symbol, new Span(file, start, at), indent);
      }
    }
    throw strayCharacter();
  }

  private KclError strayCharacter() {
    int c = text.codePointAt(at);
    String shown = c > ' ' && c < 127 ? "`" + (char) c + "`" : "U+%04X".formatted(c);
    return error("unexpected character " + shown, at, at + 1)
        .hint(
            switch (c) {
              case ';' -> "start a new line instead";
              case '!' -> "write `not`";
              case 0x2018, 0x2019, 0x201C, 0x201D -> "use a straight quote";
              case 0xA0, 0x3000 -> "use a plain space";
              default -> "";
            });
  }

  private void skipString() {
    int start = at;
    if (!isQuote(peek(0))) {
      at++;
    }
    char quote = peek(0);
    boolean triple = peek(1) == quote && peek(2) == quote;
    at += triple ? 3 : 1;
    if (!(triple ? skipLongString(quote) : skipShortString(quote))) {
      throw error("this string is never closed", start, start + 1);
    }
  }

  private boolean skipShortString(char quote) {
    while (at < end) {
      char c = text.charAt(at++);
      if (c == '\\') {
        at++;
      } else if (c == quote || c == '\n') {
        return c == quote;
      }
    }
    return false;
  }

  /** Most of a generated module is documentation, which {@code indexOf} crosses fastest. */
  private boolean skipLongString(char quote) {
    int body = at;
    while (at < end) {
      int found = text.indexOf(quote, at, end);
      at = found < 0 ? end : found + 1;
      if (found >= 0 && peek(0) == quote && peek(1) == quote && !isEscaped(found, body)) {
        at += 2;
        return true;
      }
    }
    return false;
  }

  private boolean isEscaped(int offset, int body) {
    int first = offset;
    while (first > body && text.charAt(first - 1) == '\\') {
      first--;
    }
    return (offset - first) % 2 == 1;
  }

  private void skipNumber() {
    boolean prefixed = peek(0) == '0' && "xXoObB".indexOf(peek(1)) >= 0;
    if (!prefixed) {
      skipDigits();
      if (peek(0) == '.' && peek(1) != '.') {
        at++;
        skipDigits();
      }
      if ((peek(0) == 'e' || peek(0) == 'E') && (peek(1) == '+' || peek(1) == '-')) {
        at += 2;
      }
    }
    while (startsName(peek(0)) || isDigit(peek(0))) {
      at++;
    }
  }

  private void skipDigits() {
    while (isDigit(peek(0)) || peek(0) == '_') {
      at++;
    }
  }

  private char peek(int ahead) {
    return at + ahead < end ? text.charAt(at + ahead) : '\0';
  }

  private KclError error(String message, int from, int to) {
    return new KclError(message, new Span(file, from, to));
  }

  private static boolean isQuote(char c) {
    return c == '"' || c == '\'';
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static boolean startsName(char c) {
    return (c >= 'a' && c <= 'z')
        || (c >= 'A' && c <= 'Z')
        || c == '_'
        || (c > 127 && Character.isLetter(c));
  }
}
