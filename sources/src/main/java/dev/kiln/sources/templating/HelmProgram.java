package dev.kiln.sources.templating;

import dev.kiln.engine.host.Charts;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds helm. */
final class HelmProgram {
  private HelmProgram() {}

  static Path find(UnaryOperator<@Nullable String> environment) {
    String named = Objects.requireNonNullElse(environment.apply("KILN_HELM"), "");
    String name = named.isEmpty() ? "helm" : named;
    // A relative folder on PATH could make a file of the checkout the program.
    Stream<Path> places =
        name.contains(File.separator)
            ? Stream.of(Path.of(name).toAbsolutePath())
            : Stream.of(
                    Objects.requireNonNullElse(environment.apply("PATH"), "")
                        .split(File.pathSeparator, -1))
                .map(folder -> Path.of(folder, name))
                .filter(Path::isAbsolute);
    return places
        .filter(path -> Files.isRegularFile(path) && Files.isExecutable(path))
        .findFirst()
        .orElseThrow(() ->
            new Charts.Failure(
                named.isEmpty()
                    ? "there is no `helm` on PATH"
                    : "KILN_HELM is `" + named + "`, which is not a program",
                "install helm (https://helm.sh/docs/intro/install/), and put it on PATH or its path in KILN_HELM"));
  }
}
