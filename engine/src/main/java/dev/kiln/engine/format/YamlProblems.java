package dev.kiln.engine.format;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Puts the YAML parser's complaints in words that quote nothing, as the text may be a secret. */
final class YamlProblems {
  private static final Pattern TOKEN =
      Pattern.compile(".*, but (found|got) '?(<[a-z ]+>|[-?:,\\[\\]{}])'?");

  private YamlProblems() {}

  static String describe(@Nullable String context, @Nullable String problem) {
    String words = String.valueOf(problem);
    if (words.contains("cannot start any token")) {
      return words.contains("TAB")
          ? "a tab cannot indent a line; use spaces"
          : "a value cannot start with this character; put it in quotes";
    } else if (words.contains("escape")) {
      return "a string in double quotes has an escape that YAML does not know";
    } else if (words.contains("tag handle")) {
      return "a tag is not defined; if this is text, put it in quotes";
    }
    String cause =
        TOKEN.matcher(words).matches()
            ? words
            : words.replaceFirst("(?s),? (but )?(found|got):? .*", "");
    return (context == null || context.isEmpty() ? "" : context + ", ")
        + (words.startsWith("found unexpected")
            ? words.replaceFirst("(?s)character.*", "character")
            : cause);
  }
}
