package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.diagnostic.Place;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Keeps the lines of a Secret's manifest out of errors. Such a file is read as settings or as a
 * program when it is named by a slip, as in {@code kiln run *.yaml}.
 */
final class SecretFiles {
  /** The file is not valid, so it is searched and not parsed. */
  private static final Pattern KIND =
      Pattern.compile(
          "(?m)^[-{ ]*[\"']?kind[\"']?\\s*:\\s*[\"']?Secret\\b|[{,]\\s*\"?kind\"?\\s*:\\s*\"?Secret\\b");

  private SecretFiles() {}

  /** Returns a diagnostic without the line of such a file, or a message that may quote it. */
  static Diagnostic unquoted(Diagnostic diagnostic, Path directory) {
    Place place = diagnostic.place();
    if (place == null || place.text().isEmpty() || !holdsSecret(directory, place.file())) {
      return diagnostic;
    }
    String message =
        "this is not valid as settings or as a program; the file holds a Secret, so it is not quoted";
    var bare = new Place(place.file(), place.line(), place.column(), place.length(), "");
    return new Diagnostic(diagnostic.severity(), message, bare, "", List.of());
  }

  private static boolean holdsSecret(Path directory, String file) {
    try {
      return !file.endsWith(".k")
          && Files.isRegularFile(directory.resolve(file))
          && KIND.matcher(Files.readString(directory.resolve(file), ISO_8859_1)).find();
    } catch (IOException | InvalidPathException _) {
      return false;
    }
  }
}
