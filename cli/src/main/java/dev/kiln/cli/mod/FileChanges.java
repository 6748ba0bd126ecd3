package dev.kiln.cli.mod;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.FileErrors;
import dev.kiln.sources.store.WholeFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** New texts for some files, which get all of them or none. */
final class FileChanges {
  private final Map<Path, String> texts = new LinkedHashMap<>();

  FileChanges put(Path file, String text) {
    texts.put(file, text);
    return this;
  }

  /**
   * Writes the files whose content differs, and tells whether there were any.
   *
   * @param labeller names a file in a message
   */
  boolean apply(Function<Path, String> labeller) {
    Map<Path, Optional<byte[]>> replaced = new LinkedHashMap<>();
    texts.forEach((file, text) -> {
      try {
        byte[] fresh = text.getBytes(UTF_8);
        byte[] old = Files.isRegularFile(file) ? Files.readAllBytes(file) : null;
        if (!Arrays.equals(old, fresh)) {
          WholeFile.write(file, fresh);
          replaced.put(file, Optional.ofNullable(old));
        }
      } catch (IOException e) {
        throw new CommandException(
            "cannot write "
                + labeller.apply(file)
                + ": "
                + FileErrors.why(e)
                + undo(replaced, labeller));
      }
    });
    return !replaced.isEmpty();
  }

  /** Puts the earlier contents back, and returns a line for each file where that failed. */
  private static String undo(
      Map<Path, Optional<byte[]>> replaced, Function<Path, String> labeller) {
    var failures = new StringBuilder();
    replaced.forEach((file, old) -> {
      try {
        if (old.isPresent()) {
          WholeFile.write(file, old.get());
        } else {
          Files.delete(file);
        }
      } catch (IOException e) {
        failures
            .append("\n")
            .append(labeller.apply(file))
            .append(" was changed, and cannot be put back: ")
            .append(FileErrors.why(e));
      }
    });
    return failures.toString();
  }
}
