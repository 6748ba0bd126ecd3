package dev.kiln.cli.program;

import static java.util.Objects.requireNonNull;

import dev.kiln.cli.command.CommandException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The program that a command line names.
 *
 * @param directory where the command works
 * @param files files and folders, or one {@code mod:NAME}
 */
record Entries(Path directory, List<String> files, List<String> settings) {
  private static final String MODULE_PREFIX = "mod:";

  /** Sorts the words of a command line. A YAML file among them is settings, as after {@code -Y}. */
  static Entries of(Path directory, List<String> words, List<String> flagged) {
    List<String> files = new ArrayList<>();
    List<String> settings = new ArrayList<>(flagged);
    for (String word : words) {
      if (word.endsWith(".yaml") || word.endsWith(".yml")) {
        settings.add(word);
      } else {
        files.add(followed(directory, word));
      }
    }
    CommandException.require(
        files.size() < 2 || files.stream().noneMatch(file -> file.startsWith(MODULE_PREFIX)),
        "a module is launched alone, with no other entry");
    return new Entries(directory, files, settings);
  }

  /** An entry behind a link belongs to the package that the link leads into. */
  private static String followed(Path directory, String entry) {
    try {
      Path real = directory.resolve(entry).toRealPath();
      return real.equals(directory.toRealPath().resolve(entry).normalize())
          ? entry
          : real.toString();
    } catch (IOException _) {
      return entry;
    }
  }

  Optional<String> module() {
    return files.size() == 1 && files.getFirst().startsWith(MODULE_PREFIX)
        ? Optional.of(files.getFirst().substring(MODULE_PREFIX.length()))
        : Optional.empty();
  }

  boolean readsInput() {
    return files.contains(WithInput.NAME);
  }

  /** Returns the folder whose nearest {@code kcl.mod} names the program's dependencies. */
  Path start() {
    Path first =
        files.isEmpty() ? firstSettings() : directory.resolve(files.getFirst()).normalize();
    Path folder = Files.isRegularFile(first) ? requireNonNull(first.getParent()) : first;
    return Files.isDirectory(folder) ? folder : directory;
  }

  /**
   * Settings that name the entries belong to their own package, unless it lies outside this one.
   */
  private Path firstSettings() {
    Path file = settings.isEmpty() ? directory : directory.resolve(settings.getFirst()).normalize();
    boolean inPackage =
        Stream.iterate(directory, Objects::nonNull, Path::getParent)
            .anyMatch(folder -> Files.exists(folder.resolve("kcl.mod")));
    return inPackage && !file.startsWith(directory) ? directory : file;
  }
}
