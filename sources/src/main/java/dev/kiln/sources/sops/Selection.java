package dev.kiln.sources.sops;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;

/**
 * The rule for which values of a file are encrypted. A key or a comment that it matches marks all
 * that is below it.
 *
 * @param markedIsEncrypted whether the marked values are the encrypted ones, or the others are
 */
record Selection(Predicate<String> key, Predicate<String> comment, boolean markedIsEncrypted) {
  private static final List<String> RULES =
      List.of(
          "unencrypted_suffix",
          "encrypted_suffix",
          "unencrypted_regex",
          "encrypted_regex",
          "unencrypted_comment_regex",
          "encrypted_comment_regex");
  private static final java.util.regex.Pattern REPEAT =
      java.util.regex.Pattern.compile("(\\d{1,9}),?}");

  /** A pattern is compiled with its counted repetitions written out, which this bounds. */
  private static final int MAX_PATTERN = 100_000;

  static Selection of(Metadata metadata) {
    List<String> rules = RULES.stream().filter(rule -> !metadata.text(rule).isEmpty()).toList();
    if (rules.isEmpty()) {
      return new Selection(key -> key.endsWith("_unencrypted"), _ -> false, false);
    } else if (rules.size() > 1) {
      throw SopsException.damaged("its `sops` block has " + String.join(" and ", rules));
    }
    String rule = rules.getFirst();
    String value = metadata.text(rule);
    Predicate<String> matches =
        rule.endsWith("suffix") ? key -> key.endsWith(value) : pattern(rule, value);
    boolean encrypts = rule.startsWith("encrypted");
    return rule.contains("comment")
        ? new Selection(_ -> false, matches, encrypts)
        : new Selection(matches, _ -> false, encrypts);
  }

  private static Predicate<String> pattern(String rule, String text) {
    double size = text.length();
    for (Matcher repeat = REPEAT.matcher(text); repeat.find(); ) {
      size *= Math.max(1, Integer.parseInt(repeat.group(1)));
    }
    if (size > MAX_PATTERN) {
      throw new SopsException("its " + rule + " is too large. Encrypt it with a simpler one");
    }
    try {
      Pattern pattern = Pattern.compile(text);
      return name -> pattern.matcher(name).find();
    } catch (PatternSyntaxException _) {
      throw new SopsException("its " + rule + " is not a valid pattern. Encrypt it with another");
    }
  }
}
