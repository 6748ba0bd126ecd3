package dev.kiln.view.render;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.store.Walk;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Takes out of an error's line what may be a password that is typed there. A program that fails has
 * no result, so the values of its Secrets are not known and cannot be searched for.
 *
 * @param ofSecrets whether the program may build a Secret, so that any string may go into one
 */
record Literals(boolean ofSecrets) {
  /** Stands for each character that is taken out, so that columns stay as they are. */
  static final String BLANK = "\0";

  private static final Pattern SECRET_KIND = Pattern.compile("Secret\\b|\\bstringData\\b");
  private static final Pattern CREDENTIAL =
      Pattern.compile("(?i)passw|passphrase|pwd|secret|token|credential|key\\b|://[^/\\s]*@");

  /** A comment, a long string or a short one. A string need not be closed. */
  private static final Pattern TEXT =
      Pattern.compile(
          "(?s)(#)([^\\r\\n]*+)"
              + "|(\"\"\"|''')((?:\\\\.|(?!\\3).)*+)\\3?"
              + "|([\"'])((?:\\\\.|(?!\\5)[^\\r\\n])*+)\\5?");

  /** What stands before a string that names something. */
  private static final Pattern BEFORE_NAME =
      Pattern.compile("(?:\\boption\\(|\\b(?:apiVersion|kind|name|namespace)\\s*[=:])\\s*$");

  /** Only so many characters before a string are searched for that. */
  private static final int LOOK_BACK = 32;

  private static final Pattern REFERENCE_OR_CHARACTER =
      Pattern.compile("(\\$\\{[A-Za-z_][\\w.]*+})|[^\\r\\n]");

  static Literals of(Tree program) {
    var found = new AtomicBoolean();
    Walk.files(
        new Mount(program, ""),
        path -> !found.get() && (path.endsWith(".k") || program.isFolder(path)),
        (_, file) -> found.set(SECRET_KIND.matcher(file.text()).find()));
    return new Literals(found.get());
  }

  /**
   * Returns a line of a file, or nothing if it has no such line or none of it may be shown.
   *
   * @param number from 1
   * @param shown the error's message, whose words are no secret any more
   */
  Optional<String> line(String name, String text, int number, String shown) {
    Optional<String> line = line(text, number);
    if (!ofSecrets && line.filter(CREDENTIAL.asPredicate()).isEmpty()) {
      return line;
    }
    // In a data file, a value needs no quotes.
    return name.endsWith(".k") ? line(blanked(text, shown), number) : Optional.empty();
  }

  private static Optional<String> line(String text, int number) {
    return text.lines().skip(number - 1).findFirst();
  }

  /** The whole file is read, as a line may lie inside a long string. */
  private static String blanked(String code, String shown) {
    var out = new StringBuilder();
    int done = 0;
    for (Matcher text = TEXT.matcher(code); text.find(); ) {
      int body = text.start(2) >= 0 ? 2 : text.start(4) >= 0 ? 4 : 6;
      boolean isName =
          BEFORE_NAME
              .matcher(code)
              .region(Math.max(0, text.start() - LOOK_BACK), text.start())
              .useTransparentBounds(true)
              .find();
      if (!isName && !shown.contains(text.group(body))) {
        out.append(code, done, text.start(body))
            .append(
                REFERENCE_OR_CHARACTER
                    .matcher(text.group(body))
                    .replaceAll(part -> part.group(1) == null ? BLANK : "$1"));
        done = text.end(body);
      }
    }
    return out.append(code, done, code.length()).toString();
  }
}
