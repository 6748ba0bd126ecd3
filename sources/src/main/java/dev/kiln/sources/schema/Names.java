package dev.kiln.sources.schema;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Turns what a schema's author wrote into KCL names and text, so that none of it is code. */
public final class Names {
  /** How each generated file starts, in every release. */
  static final String MARK = "# Written by Kiln";

  static final String HEADER = MARK + " from a Kubernetes API's schemas. Do not edit.\n";

  private static final Set<String> KEYWORDS =
      Set.of(
          ("True False None Undefined import and or in is not as if else elif for schema mixin protocol"
                  + " check assert all any map filter lambda rule type")
              .split(" "));

  private static final Pattern NAME = Pattern.compile("[A-Za-z]\\w*");

  private Names() {}

  /** Returns a name for a package or a schema. */
  public static String identifier(String text) {
    String name = text.replaceAll("\\W", "_");
    return name.matches("[A-Za-z].*") && !KEYWORDS.contains(name) ? name : "x" + name;
  }

  /** Takes a schema's name, with a number after it if it is taken or would mean more to KCL. */
  public static String unique(String wanted, Set<String> taken) {
    String name = wanted;
    for (int n = 2; name.endsWith("Mixin") || !taken.add(name); n++) {
      name = wanted + n;
    }
    return name;
  }

  public static String capitalized(String key) {
    var name = new StringBuilder();
    for (String word : key.split("[^A-Za-z0-9]+", -1)) {
      if (!word.isEmpty()) {
        name.append(Character.toUpperCase(word.charAt(0))).append(word, 1, word.length());
      }
    }
    return name.toString();
  }

  /** Returns a schema's file name. KCL leaves {@code *_test.k} out of a package. */
  static String file(String schema) {
    String name =
        schema
            .replaceAll("(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_")
            .toLowerCase(Locale.ROOT);
    return name + (name.endsWith("_test") ? "_.k" : ".k");
  }

  /** Tells whether code can name a key, if need be with a {@code $} in front, and not hide it. */
  public static boolean isName(String key) {
    return NAME.matcher(key).matches();
  }

  public static String attribute(String key) {
    if (KEYWORDS.contains(key)) {
      return "$" + key;
    }
    return isName(key) ? key : quoted(key);
  }

  /** Returns a string literal on one line. */
  public static String quoted(String text) {
    boolean plain =
        !text.endsWith("\\") && text.codePoints().noneMatch(c -> c == '"' || isInvisible(c));
    if (plain && (text.contains("${") || text.contains("\\"))) {
      return "r\"" + text + "\"";
    }
    var quoted = new StringBuilder("\"");
    for (int c : text.codePoints().toArray()) {
      int simple = "\"\\\n\r\t".indexOf(c);
      if (simple >= 0) {
        quoted.append('\\').append("\"\\nrt".charAt(simple));
      } else if (isInvisible(c)) {
        quoted.append((c <= 0xFFFF ? "\\u%04x" : "\\U%08x").formatted(c));
      } else {
        quoted.appendCodePoint(c);
      }
    }
    // `kcl` misreads a backslash before `${` if another precedes it, or if no brace closes it.
    return quoted.append('"').toString().replace("${", "\\x24{");
  }

  private static boolean isInvisible(int c) {
    int type = Character.getType(c);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }

  /** Returns text as indented lines of a raw docstring. */
  static String docLines(String text, int indent) {
    return text.replace("\"\"\"", "'''")
        .replace("${", "$ {")
        .lines()
        .map(line -> line.replaceAll("\\p{Cntrl}", " ").stripTrailing())
        .map(line -> line.isEmpty() ? "\n" : " ".repeat(indent) + line + "\n")
        .collect(Collectors.joining());
  }
}
