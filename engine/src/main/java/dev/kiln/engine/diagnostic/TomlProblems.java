package dev.kiln.engine.diagnostic;

import java.util.regex.Pattern;

/** Says why a line of a {@code kcl.mod} is not TOML, for the engine and for hosts that read one. */
public final class TomlProblems {
  private static final Pattern STRING = Pattern.compile("\"(?:[^\"\\\\]|\\\\.)*+\"|'[^']*+'");
  private static final Pattern BARE_VALUE =
      Pattern.compile("=\\s*+(?!true|false|\\d++(\\.\\d++)?\\s*+([,}\\]]|$))[\\w./^~@]");

  private TomlProblems() {}

  /**
   * Returns the cause in plain words.
   *
   * @param complaint the message of Jackson's TOML parser, which often only names a token
   * @param line the line at which the parser stopped
   */
  public static String describe(String complaint, String line) {
    String code = STRING.matcher(line).replaceAll("()").replaceFirst("#.*", "").strip();
    if (complaint.startsWith("Duplicate key") || complaint.contains("redefined")) {
      return "this key or table is given twice";
    } else if (complaint.contains("escape")) {
      return "a backslash in double quotes starts an escape; write `/`, or use single quotes";
    } else if (code.matches(".*[\u2018\u2019\u201C\u201D].*")) {
      return "a quote is curly; use a straight one";
    } else if (code.contains("\"") || code.contains("'")) {
      return "a string has no closing quote";
    } else if (BARE_VALUE.matcher(code).find()) {
      return "a string or a version needs quotes";
    } else if (code.contains("{") && !code.contains("}")) {
      return "a `{` needs its `}` on the same line";
    } else if (code.startsWith("[") && !code.contains("]")) {
      return "a table's name needs its closing `]`";
    } else if (code.matches("[\\w.()-]++\\s*+:.*|.*\\{[^=]*:.*")) {
      return "write `=` after a key, not `:`";
    }
    return complaint;
  }
}
