package dev.kiln.tools.lsp;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The words that KCL keeps for itself, and how a name is found in text. */
final class Words {
  /** The keywords that cannot be a name anywhere, without a {@code $}. */
  static final List<String> RESERVED =
      List.of(
          "True",
          "False",
          "None",
          "Undefined",
          "and",
          "as",
          "elif",
          "else",
          "for",
          "if",
          "in",
          "is",
          "lambda",
          "not",
          "or");

  static final List<String> KEYWORDS =
      Stream.concat(
              RESERVED.stream(),
              Stream.of(
                  "all",
                  "any",
                  "assert",
                  "check",
                  "filter",
                  "import",
                  "map",
                  "mixin",
                  "protocol",
                  "rule",
                  "schema",
                  "type"))
          .toList();

  private Words() {}

  /** Returns the pattern of a name where it is not a part of a longer one. */
  static Pattern whole(String name) {
    return Pattern.compile("(?<![\\p{L}\\d_])" + Pattern.quote(name) + "(?![\\p{L}\\d_])");
  }
}
