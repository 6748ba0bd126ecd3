package dev.kiln.cli.mod;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds the files of ignore rules that are not committed, whose places only git's settings know.
 */
final class ExcludeFiles {
  private ExcludeFiles() {}

  /** Returns those of the repository and of the user, the stronger first. */
  static List<Path> of(Path top) {
    String xdg = System.getenv().getOrDefault("XDG_CONFIG_HOME", "");
    String home = System.getenv().getOrDefault("HOME", System.getProperty("user.home"));
    Path settings = xdg.isEmpty() ? Path.of(home, ".config") : Path.of(xdg);
    return List.of(
        ask(top, "rev-parse", "--git-path", "info/exclude")
            .orElse(top.resolve(".git/info/exclude")),
        ask(top, "config", "--path", "core.excludesFile").orElse(settings.resolve("git/ignore")));
  }

  private static Optional<Path> ask(Path top, String... question) {
    try {
      Process git =
          new ProcessBuilder(Stream.concat(Stream.of("git"), Stream.of(question)).toList())
              .directory(top.toFile())
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      return new String(git.getInputStream().readAllBytes(), UTF_8)
          .lines()
          .findFirst()
          .map(top::resolve);
    } catch (IOException _) {
      // Without git, no setting has moved the files.
      return Optional.empty();
    }
  }
}
