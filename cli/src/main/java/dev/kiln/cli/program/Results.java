package dev.kiln.cli.program;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.engine.Result;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.tree.Blob;
import dev.kiln.sources.FolderTree;
import dev.kiln.view.render.SecretFiles;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Shows what the engine reports. */
public final class Results {
  private Results() {}

  /** Prints a result's errors and warnings, and returns its output if it has one. */
  public static <T> Optional<T> report(Result<T> result, KilnCommand kiln) {
    for (Diagnostic diagnostic : result.diagnostics()) {
      kiln.err().print(Terminal.plain(unquoted(diagnostic, kiln).render()));
    }
    if (result instanceof Result.Failure<T>) {
      adviseOnClusterTypes(result.diagnostics(), kiln);
    }
    return result instanceof Result.Success<T> success
        ? Optional.of(success.output())
        : Optional.empty();
  }

  /** Returns a diagnostic without any line of a file that holds a Secret. */
  public static Diagnostic unquoted(Diagnostic diagnostic, KilnCommand kiln) {
    return SecretFiles.unquoted(diagnostic, name -> file(kiln, name));
  }

  /** Says how to get the cluster's types, if an import of them failed. */
  public static void adviseOnClusterTypes(List<Diagnostic> diagnostics, KilnCommand kiln) {
    if (lacksClusterTypes(diagnostics)) {
      kiln.err()
          .println(
              "For the cluster's types, as the operator has them, run `kiln import -o DIR`, and add `--path DIR`.");
    }
  }

  /** Tells whether an import failed that the operator would look up in the cluster. */
  public static boolean lacksClusterTypes(List<Diagnostic> diagnostics) {
    return diagnostics.stream()
        .anyMatch(each -> each.message().matches("(?s)cannot find the module `(k8s|crds)[.`].*"));
  }

  private static Optional<Blob> file(KilnCommand kiln, String name) {
    if (name.equals(WithInput.LABEL)) {
      return Optional.ofNullable(kiln.input);
    }
    var disk = new FolderTree(Objects.requireNonNull(kiln.directory().getRoot()));
    return disk.file(disk.pathOf(kiln.directory().resolve(name)));
  }
}
