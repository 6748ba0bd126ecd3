package dev.kiln.cli.completion;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A command line that is being typed, as the command would get it.
 *
 * @param before the arguments in front of the cursor
 * @param current the argument at the cursor
 * @param after those behind it
 * @param kept how many characters of the current argument the shell leaves in front of a completion
 */
public record TypedLine(List<String> before, String current, List<String> after, int kept) {
  /** Bash makes a word of its own of these, also in the middle of an argument. */
  private static final Pattern BREAK = Pattern.compile("[=:@]+");

  private static final Pattern SPECIAL =
      Pattern.compile("'([^']*)'?|\"|\\\\(.)|\\$\\{?(\\w+)}?|^~(?=/)");

  /**
   * Reads the shell's words, which still have their quotes and variables.
   *
   * @param cursor the index of the word at the cursor
   */
  public static TypedLine of(List<String> words, int cursor, Map<String, String> variables) {
    List<String> joined = new ArrayList<>();
    int at = -1;
    int kept = 0;
    boolean open = false;
    for (int i = 0; i <= Math.max(cursor, words.size() - 1); i++) {
      String word = i < words.size() ? words.get(i) : "";
      boolean isBreak = BREAK.matcher(word).matches();
      String start = (open || isBreak) && !joined.isEmpty() ? joined.removeLast() : "";
      joined.add(start + word);
      open = isBreak && i != cursor;
      if (i == cursor) {
        at = joined.size() - 1;
        kept = start.length() + (isBreak ? word.length() : 0);
      }
    }
    List<String> all = joined.stream().map(word -> expand(word, variables)).toList();
    return new TypedLine(all.subList(0, at), all.get(at), all.subList(at + 1, all.size()), kept);
  }

  /** Returns the start of a current argument such as {@code --in=shop}, up to its value. */
  String flag() {
    return current.startsWith("-") ? current.substring(0, current.indexOf('=') + 1) : "";
  }

  /** Returns the names that fit the current argument, as the shell is to insert them. */
  public List<String> completions(List<String> names) {
    return names.stream()
        .map(name -> flag() + name)
        .filter(whole -> whole.startsWith(current) && whole.length() >= kept)
        .map(whole -> whole.substring(kept))
        .toList();
  }

  /** Takes out quotes and puts in variables. Nothing that was typed is run. */
  private static String expand(String word, Map<String, String> variables) {
    return SPECIAL
        .matcher(word)
        .replaceAll(found -> {
          String variable = found.group().equals("~") ? "HOME" : found.group(3);
          return Matcher.quoteReplacement(
              variable != null
                  ? variables.getOrDefault(variable, "")
                  : Objects.toString(found.group(1), Objects.toString(found.group(2), "")));
        });
  }
}
