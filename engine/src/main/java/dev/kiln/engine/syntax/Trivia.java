package dev.kiln.engine.syntax;

import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;

/** Finds what a run has no use for, when a tool asks: comments, and the text of docstrings. */
final class Trivia {
  private Trivia() {}

  static List<Span> comments(SourceFile file) {
    String text = file.text();
    List<Span> comments = new ArrayList<>();
    Lexer lexer = new Lexer(new Span(file, 0, text.length()), new Faults());
    int at = 0;
    for (boolean more = text.indexOf('#') >= 0; more; ) {
      Token token = lexer.next();
      more = token.kind() != Kind.END;
      int gapEnd = more ? token.span().start() : text.length();
      while (at < gapEnd && (at = text.indexOf('#', at, gapEnd)) >= 0) {
        int lineEnd = text.indexOf('\n', at);
        comments.add(new Span(file, at, lineEnd < 0 ? text.length() : lineEnd));
        at = comments.getLast().end();
      }
      at = token.span().end();
    }
    return comments;
  }

  /** Tells whether there is more than comments and white space between two spans. */
  static boolean hasCode(Span before, Span after) {
    Span between = new Span(before.file(), /* start= */ before.end(), /* end= */ after.start());
    Lexer lexer = new Lexer(between, new Faults());
    return lexer.next().kind() != Kind.END;
  }

  /** Returns a docstring without its quotes and its indentation. Escapes stay as they are. */
  static String docText(Span string) {
    String text = string.text();
    int quotes = StringParser.isTripleQuoted(string) ? 3 : 1;
    int prefix = Character.isLetter(text.charAt(0)) ? 1 : 0;
    String[] parts = text.substring(prefix + quotes, text.length() - quotes).split("\n", 2);
    return (parts[0].strip() + "\n" + (parts.length > 1 ? parts[1].stripIndent() : "")).strip();
  }
}
