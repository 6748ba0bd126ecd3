package dev.kiln.engine;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A case of a script file. It starts with {@code == name}, and has its {@code main.k} next. More
 * files follow {@code -- file path}, and the expected output or diagnostics {@code -- expect}.
 */
record Script(String name, String source, String expected) {
  static final Path FOLDER = Path.of("src/test/scripts");
  private static final String EXPECT = "-- expect\n";

  static List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(FOLDER)) {
      return files.sorted().toList();
    }
  }

  static List<Script> read(Path file) throws IOException {
    List<Script> scripts = new ArrayList<>();
    for (String section : Files.readString(file).split("(?m)^== ", -1)) {
      if (!section.isBlank()) {
        String[] parts = section.split("\n", 2);
        String[] halves = parts[1].split(EXPECT, 2);
        scripts.add(new Script(parts[0], halves[0], halves.length > 1 ? halves[1].strip() : ""));
      }
    }
    return scripts;
  }

  Request.Builder request() {
    String[] parts = source.split("(?m)^-- file ", -1);
    return Programs.program(
        parts[0],
        Stream.of(parts)
            .skip(1)
            .flatMap(part -> Stream.of(part.split("\n", 2)))
            .toArray(String[]::new));
  }

  /** Returns the warnings and the output, or how the program failed and its diagnostics. */
  String outcome() {
    Result<Output> result = Programs.run(request());
    return switch (result) {
      case Result.Success<Output> success ->
          (Programs.rendered(result) + success.output().yaml()).strip();
      case Result.Failure<Output> failure ->
          (failure.kind() + "\n" + Programs.rendered(result)).strip();
    };
  }

  /** Returns the case's text, with what it gives now as the expectation. */
  String updated() {
    return expecting(outcome());
  }

  String expecting(String text) {
    return "== " + name + "\n" + source + EXPECT + text + "\n";
  }
}
