package dev.kiln.engine.source;

import java.util.Locale;

/** Finds the name that a typo was meant to be. */
public final class Spelling {
  private static final int LONGEST = 100;

  /** How many pairs of letters one hint may compare. */
  private static final int EFFORT = 1 << 20;

  private Spelling() {}

  /** Returns a question that offers the nearest name, or nothing if none is near. */
  public static String hint(String typo, Iterable<String> names) {
    if (typo.length() > LONGEST) {
      return "";
    }
    int best = Math.max(1, typo.length() / 3) + 1;
    String nearest = null;
    int effort = EFFORT;
    for (String name : names) {
      if (effort < 0) {
        break;
      }
      if (Math.abs(name.length() - typo.length()) <= best && !name.equals(typo)) {
        effort -= name.length() * typo.length();
        int distance = distance(typo.toLowerCase(Locale.ROOT), name.toLowerCase(Locale.ROOT));
        if (distance < best && distance < typo.length()) {
          best = distance;
          nearest = name;
        }
      }
    }
    return nearest == null ? "" : "did you mean `" + nearest + "`?";
  }

  /** Counts the insertions, deletions, replacements and swaps of neighbours between two words. */
  private static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
