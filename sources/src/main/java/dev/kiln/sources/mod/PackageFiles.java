package dev.kiln.sources.mod;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.store.Walk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a copy of a package holds. Of a repository with many, that is the package's own folder, and
 * what it reaches by {@code path} dependencies and relative imports.
 */
record PackageFiles(Resolved resolved) {
  private static final Pattern RELATIVE_IMPORT =
      Pattern.compile("(?m)^\\uFEFF?[ \\t]*import[ \\t]+\\.(\\.*)([\\w.$]+)");

  /** Writes the files into a new folder, which stands for the nearest one that holds them all. */
  Path copyTo(Path folder) throws IOException {
    Set<String> needed = needed();
    String top = top(needed);
    Map<String, Blob> files = new LinkedHashMap<>();
    Walk.files(
        new Mount(resolved.whole().tree(), top),
        path ->
            // A repository's settings can run commands, so none may come out of a package.
            !path.matches("(?is)(.*/)?\\.git") && touches(needed, TreePaths.join(top, path)),
        files::put);
    return Folders.write(files, folder);
  }

  private Set<String> needed() {
    Mount whole = resolved.whole();
    if (!resolved.isPart()) {
      return Set.of(whole.path());
    }
    Set<String> needed = new LinkedHashSet<>();
    Deque<String> queue = new ArrayDeque<>(List.of(resolved.mount().path()));
    while (!queue.isEmpty()) {
      String next = queue.remove();
      if (!TreePaths.within(whole.path(), next)
          || needed.stream().anyMatch(each -> TreePaths.within(each, next))) {
        continue;
      }
      Optional<Blob> file = whole.tree().file(next);
      if (file.isPresent() || whole.tree().folder(next).isPresent()) {
        needed.add(next);
        // Code outside the package resolves its own imports from the kcl.mod above it.
        packageAround(next).ifPresent(queue::add);
        file.ifPresent(blob -> queue.addAll(reached(next, blob)));
        Walk.files(
            new Mount(whole.tree(), next),
            _ -> true,
            (path, blob) -> queue.addAll(reached(TreePaths.join(next, path), blob)));
      }
    }
    return needed;
  }

  private Optional<String> packageAround(String path) {
    for (String at = path; ; at = TreePaths.parent(at)) {
      if (resolved.whole().tree().file(TreePaths.join(at, ModFile.NAME)).isPresent()) {
        return Optional.of(at);
      } else if (at.equals(resolved.whole().path())) {
        return Optional.empty();
      }
    }
  }

  /** Returns the paths that a file may refer to. */
  private List<String> reached(String path, Blob file) {
    String folder = TreePaths.parent(path);
    Stream<String> relative = Stream.empty();
    if (path.endsWith(".k")) {
      relative =
          RELATIVE_IMPORT
              .matcher(file.text())
              .results()
              .map(found ->
                  "../".repeat(found.group(1).length())
                      + found.group(2).replace("$", "").replace('.', '/'))
              .flatMap(module -> Stream.of(module, module + ".k", module + ".data"));
    } else if (TreePaths.name(path).equals(ModFile.NAME)) {
      relative = pathDependencies(folder).stream();
    }
    return relative.flatMap(each -> TreePaths.resolve(folder, each).stream()).toList();
  }

  private Collection<String> pathDependencies(String folder) {
    try {
      return ModFile.read(new Mount(resolved.whole().tree(), folder), path -> path)
          .map(mod -> mod.paths().values())
          .orElse(List.of());
    } catch (SourceException _) {
      // One that the program needs was read before, so this is a sample or a fixture.
      return List.of();
    }
  }

  private String top(Set<String> needed) {
    String top = resolved.mount().path();
    for (String each : needed) {
      while (!TreePaths.within(top, each)) {
        top = TreePaths.parent(top);
      }
    }
    return top;
  }

  private static boolean touches(Set<String> needed, String path) {
    return needed.stream()
        .anyMatch(each -> TreePaths.within(each, path) || TreePaths.within(path, each));
  }
}
