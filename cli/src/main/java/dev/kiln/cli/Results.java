package dev.kiln.cli;

import dev.kiln.engine.Result;
import dev.kiln.engine.diagnostic.Diagnostic;
import java.io.PrintWriter;
import java.util.Optional;

/** Shows what the engine reports. */
final class Results {
  private Results() {}

  /** Prints a result's errors and warnings, and returns its output if it has one. */
  static <T> Optional<T> report(Result<T> result, PrintWriter to) {
    for (Diagnostic diagnostic : result.diagnostics()) {
      to.print(Terminal.plain(diagnostic.render()));
    }
    return result instanceof Result.Success<T> success
        ? Optional.of(success.output())
        : Optional.empty();
  }
}
