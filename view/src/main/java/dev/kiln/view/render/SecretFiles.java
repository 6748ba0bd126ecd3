package dev.kiln.view.render;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.tree.Blob;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * Keeps the lines of a Secret's manifest out of errors. Such a file is read as settings or as a
 * program when it is named by a slip, as in {@code kiln run *.yaml}.
 */
public final class SecretFiles {
  /** The name that diagnostics have for a program on standard input. */
  public static final String STANDARD_INPUT = "<stdin>";

  /** The file is not valid, so it is searched and not parsed. */
  private static final Pattern KIND =
      Pattern.compile(
          "(?m)^[-{ ]*[\"']?kind[\"']?\\s*:\\s*[\"']?Secret\\b|[{,]\\s*\"?kind\"?\\s*:\\s*\"?Secret\\b");

  /** Standard input is mostly a program, whose own Secrets have their kind in quotes. */
  private static final Pattern BARE_KIND = Pattern.compile("(?m)^[- ]*kind: +Secret\\s*$");

  private SecretFiles() {}

  /**
   * Returns a diagnostic without the line of such a file, or a message that may quote it.
   *
   * @param files gives the content of a file by the name that a diagnostic has for it
   */
  public static Diagnostic unquoted(Diagnostic diagnostic, Function<String, Optional<Blob>> files) {
    Place place = diagnostic.place();
    if (place == null
        || place.text().isEmpty()
        || files.apply(place.file()).filter(file -> !mayBeQuoted(place.file(), file)).isEmpty()) {
      return diagnostic;
    }
    String message =
        "this is not valid as settings or as a program; the file holds a Secret, so it is not quoted";
    var bare = new Place(place.file(), place.line(), place.column(), place.length(), "");
    return new Diagnostic(diagnostic.severity(), message, bare, "", List.of());
  }

  static boolean mayBeQuoted(String name, Blob file) {
    return name.endsWith(".k")
        || !(name.equals(STANDARD_INPUT) ? BARE_KIND : KIND).matcher(file.text()).find();
  }
}
