package dev.kiln.engine.syntax;

import dev.kiln.engine.source.Span;
import java.util.Set;

/**
 * A word of the source.
 *
 * @param text the name, number or symbol; nothing for a string, which is decoded on demand
 * @param indent the white space before a token that starts its line, else nothing
 */
record Token(Kind kind, String text, Span span, String indent) {
  private static final Set<String> RESERVED =
      Set.of(
          "if",
          "elif",
          "else",
          "for",
          "in",
          "and",
          "or",
          "is",
          "not",
          "as",
          "True",
          "False",
          "None",
          "Undefined");

  enum Kind {
    NAME,
    KEYWORD,
    SYMBOL,
    NUMBER,
    STRING,
    /** Characters that make no token, which only a lenient lexer passes on. */
    BAD,
    NEWLINE,
    END
  }

  /** Tells whether this is a given keyword or symbol. */
  boolean is(String word) {
    return (kind == Kind.SYMBOL || kind == Kind.KEYWORD) && text.equals(word);
  }

  /** Tells whether this can be a name. Most keywords can, where they start nothing. */
  boolean isName() {
    return kind == Kind.NAME || (kind == Kind.KEYWORD && !RESERVED.contains(text));
  }

  String describe() {
    return switch (kind) {
      case NEWLINE -> "the end of the line";
      case END -> "the end of the code";
      case STRING -> "a string";
      default -> "`" + text + "`";
    };
  }
}
