package dev.kiln.tools.lsp;

import dev.kiln.engine.Engine;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.FolderTree;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Works out which program a file is a part of, as a command line would name it. */
final class Requests {
  private static final String TEST_SUFFIX = "_test.k";

  /** A request, and how the search for its dependencies went. */
  record Choice(Request.Builder request, Packages.Outcome packages) {}

  private final Workspace workspace;
  private final Setup setup;
  private final Engine engine;
  private final ImportedTypes types;

  Requests(Workspace workspace, Setup setup, Engine engine) {
    this.workspace = workspace;
    this.setup = setup;
    this.engine = engine;
    types = new ImportedTypes(workspace.disk);
  }

  /**
   * A file is run with the other entries of the nearest settings that name it. Those may be in a
   * folder beside its own, as an overlay's are. Any other file is a part of its folder's package.
   */
  Choice of(String path, Overlay tree) {
    String folder = TreePaths.parent(path);
    List<String> above = workspace.foldersAbove(path);
    List<String> libraries = types.near(above);
    Stream<String> beside =
        above.stream()
            .skip(1)
            .limit(1)
            .flatMap(parent -> members(parent, tree, Tree.Entry::folder).stream());
    List<String> entriesBeside = List.of();
    for (Iterator<String> homes = Stream.concat(above.stream(), beside).distinct().iterator();
        homes.hasNext(); ) {
      String home = homes.next();
      if (mayName(home, path, tree)) {
        Choice whole = in(home, tree, libraries);
        List<String> entries = entries(whole.request.build());
        if (entries.contains(path)) {
          return whole;
        }
        entriesBeside = home.equals(folder) ? entries : entriesBeside;
      }
    }
    Choice own = in(folder, tree, libraries);
    own.request.files(packageOf(path, tree, entriesBeside));
    if (workspace.moduleRoot(folder).isEmpty()) {
      // With no kcl.mod, a package's imports start at the program that uses it, further up.
      above.stream()
          .skip(1)
          .filter(home -> !codeIn(home, tree).isEmpty())
          .forEach(home -> own.request.library(new Mount(tree, home)));
    }
    return own;
  }

  /** Settings can name a file of another folder only through that folder's name, or a pattern. */
  private static boolean mayName(String home, String path, Tree tree) {
    String folder = TreePaths.parent(path);
    try {
      return Stream.of("kcl.mod", "kcl.yaml")
          .flatMap(name -> tree.file(TreePaths.join(home, name)).stream())
          .map(Blob::text)
          .anyMatch(text ->
              home.equals(folder) || text.contains(TreePaths.name(folder)) || text.contains("*/"));
    } catch (UncheckedIOException _) {
      // Settings that the user may not read are not those of the user's program.
      return false;
    }
  }

  /** Returns the paths of a request's entries, or none if its settings are broken. */
  private List<String> entries(Request request) {
    Result<List<String>> found =
        engine.inspect(
            request,
            layout ->
                layout.entries().stream()
                    .filter(entry -> !entry.area().foreign())
                    .map(entry -> entry.path())
                    .toList());
    return found instanceof Result.Success<List<String>> success ? success.output() : List.of();
  }

  /** Starts the request of a program that runs in a folder. */
  private Choice in(String home, Overlay tree, List<String> libraries) {
    FolderTree disk = workspace.disk;
    Packages.Outcome needed =
        workspace.moduleRoot(home).map(workspace.packages::of).orElse(Packages.Outcome.NONE);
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
    return new Choice(request, needed);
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
    return members(folder, tree, entry -> !entry.folder() && entry.name().endsWith(".k"));
  }

  private static List<String> members(String folder, Tree tree, Predicate<Tree.Entry> wanted) {
    return tree.folder(folder).orElse(List.of()).stream()
        .filter(wanted)
        .map(entry -> TreePaths.join(folder, entry.name()))
        .toList();
  }
}
