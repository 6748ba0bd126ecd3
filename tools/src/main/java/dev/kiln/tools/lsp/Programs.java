package dev.kiln.tools.lsp;

import dev.kiln.engine.Engine;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.compile.Inspection;
import dev.kiln.engine.eval.Executable;
import dev.kiln.tools.lint.Linter;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;

/** Has the engine check the program that a file is a part of. */
final class Programs {
  private static final long MOST_CACHE_BYTES = 512 << 20;

  /** How long the code of a program is kept after it was last asked about. */
  private static final Duration KEPT = Duration.ofMinutes(30);

  /** A program that does not fit in the cache would be checked anew at each key stroke. */
  private final Engine engine =
      new Engine(Math.min(MOST_CACHE_BYTES, Runtime.getRuntime().maxMemory() / 2));

  private final Workspace workspace;
  private final Requests requests;

  Programs(Workspace workspace, Setup setup) {
    this.workspace = workspace;
    requests = new Requests(workspace, setup, engine);
  }

  /** Checks the program of a file as {@code kiln lint} does, for its diagnostics. */
  Program asRun(String path) {
    return check(
        path,
        workspace.buffers.tree(),
        "run",
        loaded -> {
          List<Executable> checked = loaded.compiler().apply(loaded.graph().modules());
          return new Program.Checked(null, Linter.diagnostics(loaded.graph(), checked));
        });
  }

  /** Checks the program of a file of a tree, to learn what its names mean. */
  Program asWritten(String path, Overlay tree) {
    return check(
        path,
        tree,
        "written",
        loaded -> new Program.Checked(loaded.asWritten().get().getLast().module(), List.of()));
  }

  private Program check(
      String path, Overlay tree, String purpose, Function<Inspection, Program.Checked> tool) {
    Requests.Choice choice = requests.of(path, tree);
    Result<Program.Checked> result =
        engine.inspect(
            choice.request().series(purpose + " " + path).build(),
            layout -> tool.apply(layout.loaded().get()));
    engine.releaseIdle(KEPT);
    Program.Checked checked =
        result instanceof Result.Success<Program.Checked> success
            ? success.output()
            : new Program.Checked(null, result.diagnostics());
    return new Program(workspace, checked, choice.packages());
  }

  /** Returns the names that may come next in an import of a file, after some dots and names. */
  List<String> importable(String path, int dots, List<String> names) {
    Request request = requests.of(path, workspace.buffers.tree()).request().build();
    Result<List<String>> found =
        engine.inspect(
            request,
            layout ->
                layout.entries().stream()
                    .filter(entry -> entry.path().equals(path))
                    .flatMap(entry -> layout.search().next(entry, dots, names).stream())
                    .toList());
    return found instanceof Result.Success<List<String>> success ? success.output() : List.of();
  }
}
