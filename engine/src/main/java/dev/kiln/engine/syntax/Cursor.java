package dev.kiln.engine.syntax;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parser's position among the tokens, its nesting, and the indentation of its line. */
final class Cursor {
  /** About what the syntax takes for each token. */
  private static final int TOKEN_BYTES = 80;

  private static final int LINKS_PER_LEVEL = 20;

  private final Lexer lexer;
  private final Budget budget;
  private final int maxNesting;
  private final @Nullable Faults faults;
  private final List<Token> ahead = new ArrayList<>();

  /** How many of the tokens in {@link #ahead} have been reached. */
  private int passed;

  private Token token;
  private Token last;
  private String lineIndent;
  private int nesting;
  private boolean inParentheses;
  private boolean skippedNewline;
  private boolean formOnly;

  /** Takes a place for errors if the parser is to go on after them. */
  Cursor(Span range, int maxNesting, Budget budget, @Nullable Faults faults) {
    this.budget = budget;
    this.faults = faults;
    this.lexer = new Lexer(range, faults);
    this.maxNesting = maxNesting;
    token = lexer.next();
    last = token;
    lineIndent = token.indent();
  }

  /** Returns a cursor over the code inside a string, at this one's nesting. */
  Cursor inside(Span range) {
    Cursor inner = new Cursor(range, maxNesting, budget, faults);
    inner.nesting = nesting;
    inner.formOnly = formOnly;
    inner.inParentheses = true;
    return inner;
  }

  Token token() {
    return token;
  }

  /** Returns the token so many places after the current one. */
  Token peek(int distance) {
    while (ahead.size() - passed < distance) {
      budget.allocate(TOKEN_BYTES);
      ahead.add(lexer.next());
    }
    return distance == 0 ? token : ahead.get(passed + distance - 1);
  }

  Token take() {
    try {
      budget.allocate(TOKEN_BYTES);
    } catch (KclError limit) {
      throw limit.at(token.span());
    }
    if (token.kind() != Kind.NEWLINE) {
      last = token;
    }
    Token taken = token;
    do {
      boolean newLine = token.kind() == Kind.NEWLINE;
      skippedNewline = newLine && inParentheses;
      token = following();
      if (newLine && !inParentheses) {
        lineIndent = token.indent();
      }
    } while (inParentheses && token.kind() == Kind.NEWLINE);
    return taken;
  }

  private Token following() {
    if (passed < ahead.size()) {
      return ahead.get(passed++);
    }
    ahead.clear();
    passed = 0;
    return lexer.next();
  }

  boolean at(String word) {
    return token.is(word);
  }

  boolean at(Kind kind) {
    return token.kind() == kind;
  }

  boolean accept(String word) {
    boolean found = token.is(word);
    if (found) {
      take();
    }
    return found;
  }

  Token expect(String word) {
    if (token.is(word)) {
      return take();
    }
    if (!word.equals(":") || !(at(Kind.NEWLINE) || at(Kind.END))) {
      throw unexpected("`" + word + "`");
    }
    tolerate(unexpected("`:`"));
    return token;
  }

  /** Takes a name. A keyword counts as one, for places where it cannot be anything else. */
  Expr.Name name() {
    if (!at(Kind.NAME) && !at(Kind.KEYWORD)) {
      throw unexpected("a name");
    }
    Token name = take();
    return new Expr.Name(name.span(), name.text());
  }

  void skipNewline() {
    if (at(Kind.NEWLINE)) {
      take();
    }
  }

  /** Tells whether the current token starts a line inside round brackets. */
  boolean skippedNewline() {
    return skippedNewline;
  }

  /** Returns the next token that is not a line break. */
  Token pastNewline() {
    return at(Kind.NEWLINE) ? peek(1) : token;
  }

  /** Returns the indentation of the line that the current token is on. */
  String lineIndent() {
    return lineIndent;
  }

  /** Tells whether nothing more can be in the current block: the file or a bracket ends. */
  static boolean closes(Token token) {
    return token.kind() == Kind.END || token.is("}") || token.is("]") || token.is(")");
  }

  /** Returns the span from a start to the last token taken. */
  Span since(Span start) {
    return start.to(last.span());
  }

  /** A bracket that was opened, and whether line breaks were skipped outside it. */
  record Opened(Token bracket, boolean wasInParentheses) {}

  /** Takes an opening bracket. Line breaks are skipped in round ones, and count in the others. */
  Opened open(String bracket) {
    descend();
    boolean was = inParentheses;
    inParentheses = bracket.equals("(");
    return new Opened(expect(bracket), was);
  }

  void close(Opened opened, String bracket) {
    skipNewline();
    if (at(Kind.END)) {
      tolerate(
          new KclError(
                  "this `" + opened.bracket.text() + "` is never closed", opened.bracket.span())
              .note("the code ends here", token.span()));
    } else if (!at(bracket)) {
      tolerate(
          unexpected("`" + bracket + "`").note("the bracket opens here", opened.bracket.span()));
      skipBalanced(null);
    }
    inParentheses = opened.wasInParentheses;
    if (at(bracket) || at(Kind.END)) {
      take();
    }
    ascend();
  }

  void descend() {
    if (++nesting > maxNesting) {
      throw KclError.limit("the source passed the nesting limit of " + maxNesting).at(token.span());
    }
  }

  /** Counts one more link of a chain such as {@code a + b + c}, which nests as brackets do. */
  int link(int links) {
    if (links >= (long) maxNesting * LINKS_PER_LEVEL) {
      throw KclError.limit("this chain passed the nesting limit of " + links + " links")
          .at(token.span());
    }
    return links + 1;
  }

  void ascend() {
    nesting--;
  }

  /** Moves on to the next line that starts at the margin, after an error. */
  void recover() {
    nesting = 0;
    inParentheses = false;
    while (!at(Kind.END)) {
      boolean newLine = take().kind() == Kind.NEWLINE;
      if (newLine && token.indent().isEmpty() && !closes(token) && !at("elif") && !at("else")) {
        return;
      }
    }
  }

  /** Lets the mistakes of {@link #forbid} pass. */
  void readFormOnly() {
    formOnly = true;
  }

  /** Fails on code that has the form of KCL and a whole tree, but can never run. */
  void forbid(KclError error) {
    if (!formOnly) {
      throw error;
    }
  }

  boolean isLenient() {
    return faults != null;
  }

  /** Throws an error, or notes it if the parser is to go on. */
  void tolerate(KclError error) {
    if (faults == null || error.isLimit()) {
      throw error;
    }
    faults.add(error);
  }

  /** Returns the empty place after the last token taken. */
  Span gap() {
    Span before = last.span();
    return new Span(before.file(), before.end(), before.end());
  }

  /**
   * Reads one thing of a block or a collection. If that fails and the parser is to go on, it passes
   * the rest of the line and the lines indented beyond it, and returns all that it passed.
   */
  @Nullable Span attempt(Runnable read) {
    if (faults == null) {
      read.run();
      return null;
    }
    Token first = token;
    String margin = lineIndent;
    int outerNesting = nesting;
    boolean outerParentheses = inParentheses;
    try {
      read.run();
      if (!token.equals(first)) {
        return null;
      }
    } catch (KclError error) {
      tolerate(error);
    }
    nesting = outerNesting;
    inParentheses = outerParentheses;
    if (token.equals(first) && (closes(first) || at(Kind.NEWLINE))) {
      take();
    }
    skipBalanced(margin);
    return since(first.span());
  }

  /** Moves to a bracket that was opened earlier, or to the next line within a margin. */
  private void skipBalanced(@Nullable String margin) {
    for (int depth = 0; !at(Kind.END) && !(depth == 0 && closes(token)); take()) {
      if (margin != null
          && depth == 0
          && at(Kind.NEWLINE)
          && peek(1).indent().length() <= margin.length()) {
        return;
      }
      depth += opens(token) ? 1 : closes(token) ? -1 : 0;
    }
  }

  static boolean opens(Token token) {
    return token.is("{") || token.is("[") || token.is("(");
  }

  KclError unexpected(String wanted) {
    return new KclError("expected " + wanted + ", found " + token.describe(), token.span());
  }
}
