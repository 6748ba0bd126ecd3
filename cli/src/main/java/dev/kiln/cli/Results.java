package dev.kiln.cli;

import dev.kiln.engine.Result;
import dev.kiln.engine.diagnostic.Diagnostic;
import java.util.List;
import java.util.Optional;

/** Shows what the engine reports. */
final class Results {
  private Results() {}

  /** Prints a result's errors and warnings, and returns its output if it has one. */
  static <T> Optional<T> report(Result<T> result, KilnCommand kiln) {
    for (Diagnostic diagnostic : result.diagnostics()) {
      kiln.err().print(Terminal.plain(SecretFiles.unquoted(diagnostic, kiln.directory()).render()));
    }
    if (result instanceof Result.Failure<T> && lacksClusterTypes(result.diagnostics())) {
      kiln.err()
          .println(
              "For the cluster's types, as the operator has them, run `kiln import -o DIR`, and add `--path DIR`.");
    }
    return result instanceof Result.Success<T> success
        ? Optional.of(success.output())
        : Optional.empty();
  }

  /** Tells whether an import failed that the operator would look up in the cluster. */
  static boolean lacksClusterTypes(List<Diagnostic> diagnostics) {
    return diagnostics.stream()
        .anyMatch(each -> each.message().matches("(?s)cannot find the module `(k8s|crds)[.`].*"));
  }
}
