package dev.kiln.tools.format;

import dev.kiln.engine.syntax.Expr;

/** Looks in the text for a keyword that the syntax tree does not keep. */
final class Words {
  private Words() {}

  /** Tells whether the code before an expression ends with a word. */
  static boolean before(Expr expr, String word) {
    String text = expr.span().file().text();
    int at = expr.span().start();
    while (at > 0 && (Character.isWhitespace(text.charAt(at - 1)) || text.charAt(at - 1) == '\\')) {
      at--;
    }
    return text.startsWith(word, at - word.length());
  }
}
