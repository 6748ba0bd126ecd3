package dev.kiln.cli.tools;

import dev.kiln.cli.command.FileErrors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Finds the files that the arguments of {@code kiln fmt} name. */
final class KclFiles {
  private static final String RECURSIVE = "...";

  /** Vendored packages are other people's, and the lock holds them to their checksums. */
  private static final Set<String> SKIPPED = Set.of("vendor", ".git");

  private final Path directory;
  private final Consumer<String> failures;
  private final Map<Path, Path> byRealPath = new LinkedHashMap<>();

  private KclFiles(Path directory, Consumer<String> failures) {
    this.directory = directory;
    this.failures = failures;
  }

  /** Returns each file once, however many links and arguments lead to it. */
  static List<Path> find(Path directory, List<String> targets, Consumer<String> failures) {
    KclFiles files = new KclFiles(directory, failures);
    (targets.isEmpty() ? List.of(".") : targets).forEach(files::target);
    return List.copyOf(files.byRealPath.values());
  }

  /** Returns how messages name a file: from the working directory, if it is below that. */
  static String label(Path directory, Path file) {
    Path plain = file.normalize();
    return plain.startsWith(directory) && !plain.equals(directory)
        ? directory.relativize(plain).toString()
        : plain.toString();
  }

  private void target(String target) {
    Path path = directory.resolve(target);
    boolean recursive = path.endsWith(RECURSIVE);
    Path start = recursive ? path.resolveSibling("") : path;
    if (Files.isDirectory(start)) {
      folder(start, recursive);
    } else if (recursive || !Files.exists(start)) {
      failures.accept(target + (recursive ? ": no such folder" : ": no such file or folder"));
    } else if (isKcl(start)) {
      add(start);
    } else {
      // A kcl.mod or a YAML file may well parse as KCL, and `kiln fmt *` must not rewrite it.
      failures.accept(target + " is not a .k file. To format its text, pipe it to `kiln fmt -`");
    }
  }

  private void folder(Path folder, boolean recursive) {
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path entry : entries.sorted().toList()) {
        if (isKcl(entry)) {
          add(entry);
        } else if (recursive
            && Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)
            && !SKIPPED.contains(String.valueOf(entry.getFileName()))) {
          folder(entry, true);
        }
      }
    } catch (UncheckedIOException e) {
      unreadable(folder, new IOException(e.getMessage(), e));
    } catch (IOException e) {
      unreadable(folder, e);
    }
  }

  private static boolean isKcl(Path path) {
    return path.toString().endsWith(".k") && Files.isRegularFile(path);
  }

  private void add(Path file) {
    try {
      byRealPath.putIfAbsent(file.toRealPath(), file);
    } catch (IOException e) {
      unreadable(file, e);
    }
  }

  private void unreadable(Path path, IOException failure) {
    failures.accept("cannot read " + label(directory, path) + ": " + FileErrors.why(failure));
  }
}
