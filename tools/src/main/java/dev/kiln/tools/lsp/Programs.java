package dev.kiln.tools.lsp;

import dev.kiln.engine.Engine;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.compile.Inspection;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.FolderTree;
import dev.kiln.tools.lint.Linter;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Works out which program a file is a part of, as a command line would name it, and has it checked.
 */
final class Programs {
  private static final String TEST_SUFFIX = "_test.k";

  private static final long MOST_CACHE_BYTES = 512 << 20;

  /** How long the code of a program is kept after it was last asked about. */
  private static final Duration KEPT = Duration.ofMinutes(30);

  private final Workspace workspace;
  private final Setup setup;
  private final ImportedTypes types;

  /** A program that does not fit in the cache would be checked anew at each key stroke. */
  private final Engine engine =
      new Engine(Math.min(MOST_CACHE_BYTES, Runtime.getRuntime().maxMemory() / 2));

  Programs(Workspace workspace, Setup setup) {
    this.workspace = workspace;
    this.setup = setup;
    types = new ImportedTypes(workspace.disk);
  }

  /** Checks the program of a file as {@code kiln lint} does, for its diagnostics. */
  Program asRun(String path) {
    return check(
        path,
        workspace.buffers.tree(),
        "run",
        loaded ->
            new Program.Checked(
                null,
                Linter.diagnostics(
                    loaded.graph(), loaded.compiler().apply(loaded.graph().modules()))));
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
    Packages.Outcome needed = packagesOf(path);
    Result<Program.Checked> result =
        engine.inspect(request(path, tree, needed).series(purpose + " " + path).build(), tool);
    engine.releaseIdle(KEPT);
    return new Program(
        workspace,
        output(result).orElseGet(() -> new Program.Checked(null, result.diagnostics())),
        needed);
  }

  /** Returns the names that may come next in an import of a file, after some dots and names. */
  List<String> importable(String path, int dots, List<String> names) {
    Request request = request(path, workspace.buffers.tree(), packagesOf(path)).build();
    return output(
            engine.locate(
                request,
                layout ->
                    layout.entries().stream()
                        .filter(entry -> entry.path().equals(path))
                        .flatMap(entry -> layout.search().next(entry, dots, names).stream())
                        .toList()))
        .orElse(List.of());
  }

  /** Returns the paths of a request's entries, or none if its settings are broken. */
  private List<String> entries(Request request) {
    return output(
            engine.locate(
                request,
                layout ->
                    layout.entries().stream()
                        .filter(entry -> !entry.area().foreign())
                        .map(entry -> entry.path())
                        .toList()))
        .orElse(List.of());
  }

  private static <T> Optional<T> output(Result<T> result) {
    return result instanceof Result.Success<T> success
        ? Optional.of(success.output())
        : Optional.empty();
  }

  private Packages.Outcome packagesOf(String path) {
    return workspace
        .moduleRoot(TreePaths.parent(path))
        .map(workspace.packages::of)
        .orElse(Packages.Outcome.NONE);
  }

  /**
   * A file is run with the other entries of the nearest settings that name it. Any other is a part
   * of its folder's package.
   */
  private Request.Builder request(String path, Overlay tree, Packages.Outcome needed) {
    String folder = TreePaths.parent(path);
    List<String> above = workspace.foldersAbove(path);
    List<String> libraries = types.near(above);
    List<String> entriesBeside = List.of();
    for (String home : above) {
      if (Stream.of("kcl.mod", "kcl.yaml")
          .anyMatch(name -> tree.file(TreePaths.join(home, name)).isPresent())) {
        Request.Builder whole = requestIn(home, tree, needed, libraries);
        List<String> entries = entries(whole.build());
        if (entries.contains(path)) {
          return whole;
        }
        entriesBeside = home.equals(folder) ? entries : entriesBeside;
      }
    }
    Request.Builder request =
        requestIn(folder, tree, needed, libraries).files(packageOf(path, tree, entriesBeside));
    if (workspace.moduleRoot(folder).isEmpty()) {
      // With no kcl.mod, a package's imports start at the program that uses it, which may be above
      // it.
      above.stream()
          .skip(1)
          .filter(home -> !codeIn(home, tree).isEmpty())
          .forEach(home -> request.library(new Mount(tree, home)));
    }
    return request;
  }

  private Request.Builder requestIn(
      String home, Overlay tree, Packages.Outcome needed, List<String> libraries) {
    FolderTree disk = workspace.disk;
    Request.Builder request = Request.builder(tree).folder(home);
    request.modulePaths(setup.modulePaths().stream().map(each -> "/" + disk.pathOf(each)).toList());
    setup
        .mounts()
        .forEach((name, folder) -> request.mount(name, new Mount(tree, disk.pathOf(folder))));
    setup.plugins().forEach(request::plugin);
    // A package on the disk is read with its unsaved changes.
    needed
        .mounts()
        .forEach((name, mount) ->
            request.dependency(
                name, mount.tree().equals(disk) ? new Mount(tree, mount.path()) : mount));
    libraries.forEach(library -> request.library(new Mount(tree, library)));
    return request;
  }

  /**
   * A test has the whole package beside it. Another file has neither tests nor another program's
   * entries.
   */
  private static List<String> packageOf(String path, Tree tree, List<String> otherEntries) {
    if (TreePaths.name(path).startsWith("_") || !path.endsWith(".k")) {
      return List.of("/" + path);
    }
    return codeIn(TreePaths.parent(path), tree).stream()
        .filter(file -> !TreePaths.name(file).startsWith("_"))
        .filter(file ->
            path.endsWith(TEST_SUFFIX)
                || !(file.endsWith(TEST_SUFFIX) || otherEntries.contains(file)))
        .sorted(Comparator.comparing(file -> file.endsWith(TEST_SUFFIX)))
        .map(file -> "/" + file)
        .toList();
  }

  private static List<String> codeIn(String folder, Tree tree) {
    return tree.folder(folder).orElse(List.of()).stream()
        .filter(entry -> !entry.folder() && entry.name().endsWith(".k"))
        .map(entry -> TreePaths.join(folder, entry.name()))
        .toList();
  }
}
