package dev.kiln.engine.stdlib.regex;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Rewrites a pattern in the reference's dialect for RE2/J and for the JDK. */
final class RegexSyntax {
  private static final Pattern REPEAT =
      Pattern.compile("\\{([0-9]{1,9}|(?=,[0-9]))(?:,([0-9]{0,9}))?\\}");
  private static final Pattern NAMED = Pattern.compile("\\(\\?P?<(\\w+)>");
  private static final Pattern UNNUMBERED = Pattern.compile("\\(\\?(?:[a-zA-Z-]*:|<?[=!]|>)");
  private static final Pattern REFERENCE = Pattern.compile("\\(\\?P=(\\w+)\\)|\\\\k<(\\w+)>");
  private static final Pattern POSIX = Pattern.compile("\\[:(\\^?)([a-z]+):\\]");
  private static final Pattern MULTILINE = Pattern.compile("\\(\\?[a-z]*m");

  /**
   * A test that always passes, but with transparent bounds asks the text for its length. The JDK's
   * engine can backtrack through empty matches for ever without reading, and this makes it pay.
   */
  private static final String TOLL = "(?=)";

  private final String source;
  private final StringBuilder re2 = new StringBuilder();
  private final StringBuilder jdk = new StringBuilder();
  private final Map<String, Integer> names = new HashMap<>();
  private final Deque<Double> enclosing = new ArrayDeque<>();
  private boolean linear = true;
  private boolean multiline;
  private boolean classes;
  private int groups;
  private int at;

  /** The size of the current group so far, and that of its last item, with repeats written out. */
  private double size;

  private double last;

  RegexSyntax(String source) {
    this.source = source;
    while (at < source.length()) {
      item(source.charAt(at));
    }
    enclosing.forEach(outer -> size += outer);
  }

  /** Returns the pattern for RE2/J, or null if it has what RE2/J would read in another way. */
  @Nullable String forRe2() {
    return linear ? re2.toString() : null;
  }

  String forJdk() {
    return jdk.toString();
  }

  double size() {
    return size;
  }

  int groups() {
    return groups;
  }

  boolean usesClasses() {
    return classes;
  }

  int groupNumber(String name) {
    return names.getOrDefault(name, -1);
  }

  private @Nullable Matcher lookingAt(Pattern pattern) {
    Matcher matcher = pattern.matcher(source).region(at, source.length());
    return matcher.lookingAt() ? matcher : null;
  }

  private void emit(int length, String forRe2, String forJdk) {
    at += length;
    re2.append(forRe2);
    jdk.append(forJdk);
  }

  private void copy(int length) {
    String text = source.substring(at, Math.min(source.length(), at + length));
    emit(length, text, text);
  }

  private void item(char c) {
    Matcher repeat = c == '{' ? lookingAt(REPEAT) : null;
    Matcher reference = c == '(' || c == '\\' ? lookingAt(REFERENCE) : null;
    if (repeat != null) {
      String most =
          repeat.group(2) == null || repeat.group(2).isEmpty() ? repeat.group(1) : repeat.group(2);
      size += last * Double.parseDouble(most);
      last *= Double.parseDouble(most) + 1;
      String bounds = repeat.group().replace("{,", "{0,");
      emit(repeat.end() - at, bounds, bounds);
      return;
    }
    if (source.startsWith("(?#", at) && source.indexOf(')', at) >= 0) {
      at = source.indexOf(')', at) + 1;
      return;
    }
    last = 1;
    if (reference != null) {
      linear = false;
      String name = Objects.requireNonNullElse(reference.group(1), reference.group(2));
      emit(
          reference.end() - at,
          "",
          tolled("\\" + (name.matches("[0-9]+") ? name : groupNumber(name))));
    } else {
      atom(c);
    }
    size += last;
  }

  private void atom(char c) {
    switch (c) {
      case '\\' -> {
        int start = jdk.length();
        escape();
        String escape = jdk.substring(start);
        if (escape.matches("\\\\[bBAzZG1-9]")) {
          jdk.replace(start, jdk.length(), tolled(escape));
        }
      }
      case '[' -> set();
      case '(' -> open();
      case ')' -> {
        last = size;
        size = enclosing.isEmpty() ? 0 : enclosing.pop();
        emit(1, ")", ")");
      }
      case '{' -> emit(1, "\\{", "\\{");
      case '|' -> emit(1, "|", "|" + TOLL);
      case '^' -> emit(1, "^", tolled("^"));
      case '$' -> emit(1, "$", tolled(multiline ? "$" : "\\z"));
      default -> copy(1);
    }
  }

  private static String tolled(String mayBeEmpty) {
    return "(?:" + TOLL + mayBeEmpty + ")";
  }

  private void open() {
    enclosing.push(size);
    size = 0;
    multiline |= lookingAt(MULTILINE) != null;
    Matcher named = lookingAt(NAMED);
    Matcher opening = lookingAt(UNNUMBERED);
    if (named != null) {
      names.put(named.group(1), ++groups);
      emit(named.end() - at, "(", "(" + TOLL);
    } else if (opening != null) {
      emit(opening.end() - at, opening.group(), opening.group() + TOLL);
    } else if (source.startsWith("(?", at)) {
      copy(2);
    } else {
      groups++;
      emit(1, "(", "(" + TOLL);
    }
  }

  private void escape() {
    char c = at + 1 < source.length() ? source.charAt(at + 1) : ' ';
    if (c == 'h' || c == 'H') {
      String digits = c == 'h' ? "[0-9A-Fa-f]" : "[^0-9A-Fa-f]";
      // Only the JDK takes a set inside a set, where this may stand.
      linear = false;
      emit(2, "", digits);
      return;
    }
    classes |= "wWdDsSbB".indexOf(c) >= 0;
    linear &= c < '1' || c > '9';
    int close =
        "pPx".indexOf(c) >= 0 && source.startsWith("{", at + 2) ? source.indexOf('}', at) : -1;
    if (close < 0) {
      copy(2);
      return;
    }
    String text = source.substring(at, close + 1);
    boolean script = c != 'x' && !text.contains("=") && !text.startsWith("Is", 3);
    emit(text.length(), text, script ? text.replace("{", "{Is") : text);
  }

  private void set() {
    copy(source.startsWith("[^", at) ? 2 : 1);
    if (source.startsWith("]", at)) {
      emit(1, "\\]", "\\]");
    }
    while (at < source.length() && source.charAt(at) != ']') {
      char c = source.charAt(at);
      Matcher posix = c == '[' ? lookingAt(POSIX) : null;
      if (posix != null) {
        emit(
            posix.end() - at, posix.group(), posixClass(posix.group(2), !posix.group(1).isEmpty()));
      } else if (c == '[') {
        linear = false;
        set();
      } else if (c == '\\') {
        escape();
      } else {
        linear &= !source.startsWith("&&", at);
        copy(1);
      }
    }
    copy(1);
  }

  private static String posixClass(String name, boolean negated) {
    String members =
        name.equals("word") ? "\\w" : name.equals("ascii") ? "\\p{ASCII}" : "\\p{Is" + name + "}";
    return (negated ? "[^[" : "[[") + members + "&&\\p{ASCII}]]";
  }
}
