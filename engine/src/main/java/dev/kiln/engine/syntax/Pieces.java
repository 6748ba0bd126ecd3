package dev.kiln.engine.syntax;

import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Cuts a broken file into its top-level statements, so that an error stays within its own. */
final class Pieces {
  private Pieces() {}

  /** A statement starts at each line at the margin, unless a pair of brackets is around that. */
  static List<Span> of(SourceFile file) {
    Lexer lexer = new Lexer(new Span(file, 0, file.text().length()), new Faults());
    List<Integer> starts = new ArrayList<>(List.of(0));
    List<Deque<Integer>> open = List.of(new ArrayDeque<>(), new ArrayDeque<>(), new ArrayDeque<>());
    boolean lineStart = false;
    boolean decorated = false;
    for (Token token = lexer.next(); token.kind() != Kind.END; token = lexer.next()) {
      int at = token.span().start();
      if (lineStart && !decorated && startsStatement(token)) {
        starts.add(at);
      }
      decorated = (lineStart || at == 0) ? token.is("@") : decorated;
      lineStart = token.kind() == Kind.NEWLINE;
      if (Cursor.opens(token)) {
        open.get("([{".indexOf(token.text())).push(at);
      } else if (Cursor.closes(token)) {
        Integer opened = open.get(")]}".indexOf(token.text())).poll();
        while (opened != null && starts.getLast() > opened) {
          starts.removeLast();
        }
        for (Deque<Integer> others : open) {
          while (opened != null && !others.isEmpty() && others.getFirst() > opened) {
            others.pop();
          }
        }
      }
    }
    starts.add(file.text().length());
    List<Span> pieces = new ArrayList<>();
    for (int i = 1; i < starts.size(); i++) {
      pieces.add(new Span(file, starts.get(i - 1), starts.get(i)));
    }
    return pieces;
  }

  private static boolean startsStatement(Token first) {
    return first.indent().isEmpty()
        && !Cursor.closes(first)
        && !first.is("elif")
        && !first.is("else");
  }
}
