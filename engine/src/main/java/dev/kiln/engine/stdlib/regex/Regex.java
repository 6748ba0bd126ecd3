package dev.kiln.engine.stdlib.regex;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Utf8;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * A regular expression. It runs in linear time on RE2/J where that gives the reference's answer,
 * and otherwise on the JDK's engine, where every character that is read costs steps.
 */
final class Regex {
  private static final int LONGEST = 100_000;

  /** RE2/J writes repetitions out, so it gets only patterns whose program stays below this. */
  private static final double LARGEST_PROGRAM = 50_000;

  /** What a read costs while backtracking, so that the default limit ends it within a second. */
  private static final int STEPS_PER_READ = 8;

  /** A text up to this long is charged for at once, and not as it is read. */
  private static final int SHORT = 64;

  private static final RegexCache CACHE = new RegexCache(4 << 20);

  private final RegexSyntax syntax;
  private final boolean plain;
  private volatile @Nullable Pattern linear;
  private volatile java.util.regex.@Nullable Pattern backtracking;

  private Regex(String source) {
    syntax = new RegexSyntax(source);
    boolean small = syntax.size() < LARGEST_PROGRAM;
    plain = small && PlainPattern.isPlain(source);
    linear = small && !plain ? compileLinear(syntax.forRe2()) : null;
    if (linear == null) {
      backtracking();
    }
  }

  static Regex of(String source, Budget budget) {
    Regex regex = CACHE.get(source);
    if (regex == null) {
      if (source.length() > LONGEST) {
        throw KclError.limit("a regular expression passed the limit of " + LONGEST + " characters");
      }
      budget.checkClock();
      regex = new Regex(source);
      CACHE.offer(source, regex);
    }
    return regex;
  }

  /**
   * Returns about the most bytes that this keeps alive once it has been used. RE2/J keeps its
   * matcher, which has room for every group at every instruction, and a table for each Unicode
   * class.
   */
  long weight(String source) {
    long groups = linear == null && !plain ? 0 : syntax.groups();
    long instructions = (long) Math.min(syntax.size(), LARGEST_PROGRAM);
    long weight = 4096 + 64L * source.length() + instructions * (128 + 16 * groups);
    for (int i = 1; i < source.length(); i++) {
      if (source.charAt(i - 1) == '\\' && Character.toLowerCase(source.charAt(i)) == 'p') {
        weight += 8 << 10;
      }
    }
    return weight;
  }

  static @Nullable Pattern compileLinear(@Nullable String source) {
    try {
      return source == null ? null : Pattern.compile(source);
    } catch (com.google.re2j.PatternSyntaxException _) {
      return null;
    }
  }

  private java.util.regex.Pattern backtracking() {
    java.util.regex.Pattern known = backtracking;
    if (known == null) {
      try {
        known =
            java.util.regex.Pattern.compile(
                syntax.forJdk(),
                java.util.regex.Pattern.UNICODE_CHARACTER_CLASS
                    | java.util.regex.Pattern.UNIX_LINES);
      } catch (PatternSyntaxException e) {
        throw new KclError("the regular expression is not valid: " + e.getDescription());
      }
      backtracking = known;
    }
    return known;
  }

  /** Tells whether a text has a match. */
  boolean isIn(String text, Budget budget) {
    if (plain) {
      budget.work(PlainPattern.ration(text));
      Boolean found = PlainPattern.isIn(backtracking(), text);
      if (found != null) {
        return found;
      }
    }
    return search(text, budget).next();
  }

  /** Most plain patterns never need RE2/J, so it compiles them on demand. */
  private @Nullable Pattern linear() {
    Pattern known = linear;
    if (known == null && plain) {
      known = compileLinear(syntax.forRe2());
      linear = known;
    }
    return known;
  }

  Search search(String text, Budget budget) {
    Pattern linear = linear();
    // RE2/J's \w, \d, \s and \b know only ASCII.
    if (linear != null
        && (!syntax.usesClasses() || Utf8.length(text, text.length(), budget) == text.length())) {
      int cost = 1 + (int) syntax.size() / 16;
      if (text.length() > SHORT) {
        return new Linear(syntax, linear.matcher(new Metered(text, _ -> budget.work(cost))));
      }
      // Finding every match reads the text at most once from each of its positions.
      budget.work((long) cost * text.length() * text.length());
      return new Linear(syntax, linear.matcher(text));
    }
    return new Backtracking(
        syntax,
        backtracking()
            .matcher(new Metered(text, _ -> budget.steps(STEPS_PER_READ)))
            .useTransparentBounds(true));
  }

  /** The matches in one text. */
  abstract static sealed class Search {
    private final RegexSyntax syntax;
    private int lastEnd = -1;

    private Search(RegexSyntax syntax) {
      this.syntax = syntax;
    }

    abstract boolean find();

    abstract int start();

    abstract int end();

    abstract int groups();

    abstract @Nullable String group(int number);

    /** Moves to the next match. An empty one right after another does not count. */
    boolean next() {
      while (find()) {
        if (end() > start() || start() != lastEnd) {
          lastEnd = end();
          return true;
        }
      }
      return false;
    }

    /** Returns a group by its number or its name, or null. */
    @Nullable String group(String name) {
      int number = name.matches("[0-9]{1,9}") ? Integer.parseInt(name) : syntax.groupNumber(name);
      return number >= 0 && number <= groups() ? group(number) : null;
    }
  }

  private static final class Linear extends Search {
    private final Matcher matcher;

    Linear(RegexSyntax syntax, Matcher matcher) {
      super(syntax);
      this.matcher = matcher;
    }

    @Override
    boolean find() {
      return matcher.find();
    }

    @Override
    int start() {
      return matcher.start();
    }

    @Override
    int end() {
      return matcher.end();
    }

    @Override
    int groups() {
      return matcher.groupCount();
    }

    @Override
    @Nullable String group(int number) {
      return matcher.group(number);
    }
  }

  private static final class Backtracking extends Search {
    private final java.util.regex.Matcher matcher;

    Backtracking(RegexSyntax syntax, java.util.regex.Matcher matcher) {
      super(syntax);
      this.matcher = matcher;
    }

    @Override
    boolean find() {
      try {
        return matcher.find();
      } catch (StackOverflowError _) {
        throw KclError.limit("the regular expression passed the depth limit while backtracking");
      }
    }

    @Override
    int start() {
      return matcher.start();
    }

    @Override
    int end() {
      return matcher.end();
    }

    @Override
    int groups() {
      return matcher.groupCount();
    }

    @Override
    @Nullable String group(int number) {
      return matcher.group(number);
    }
  }
}
