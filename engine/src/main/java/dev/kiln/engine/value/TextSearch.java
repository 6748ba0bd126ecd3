package dev.kiln.engine.value;

import dev.kiln.engine.budget.Budget;

/** Searches strings under the budget. The JDK's search can take quadratic time without a pause. */
public final class TextSearch {
  /** A piece up to this long is left to the JDK. */
  private static final int SHORT = 64;

  private TextSearch() {}

  /** Returns the first position of a piece that lies between two positions, or -1. */
  public static int indexOf(String text, String piece, int from, int to, Budget budget) {
    if (from > to) {
      return -1;
    }
    if (piece.length() <= SHORT) {
      int found =
          piece.length() == 1
              ? text.indexOf(piece.charAt(0), from, to)
              : text.indexOf(piece, from, to);
      budget.work(((found < 0 ? to : found) - from) >> 4);
      return found;
    }
    for (int at = from; at + piece.length() <= to; at++) {
      if (matches(text, piece, at, budget)) {
        return at;
      }
    }
    return -1;
  }

  /** Returns the last position of a piece that lies between two positions, or -1. */
  public static int lastIndexOf(String text, String piece, int from, int to, Budget budget) {
    for (int at = to - piece.length(); at >= from; at--) {
      if (matches(text, piece, at, budget)) {
        return at;
      }
    }
    return -1;
  }

  private static boolean matches(String text, String piece, int at, Budget budget) {
    budget.work(1 + (piece.length() >> 6));
    return text.startsWith(piece, at);
  }
}
