package dev.kiln.tools.lsp;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.FolderTree;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.eclipse.lsp4j.WorkspaceFoldersChangeEvent;

/** The editor's folders and open files. A path is one of the tree of the whole disk. */
final class Workspace {
  private static final Set<String> NOT_SEARCHED = Set.of("vendor", "node_modules");

  final FolderTree disk;
  final Buffers buffers;
  final Copies copies;
  final Packages packages;
  final Programs programs;

  /** The folder that the labels of files start from. */
  final String base;

  private final List<String> roots = new ArrayList<>();

  /** {@code typed} and {@code packagesArrived} are for {@link Packages}. */
  Workspace(List<Path> folders, Setup setup, CompletableFuture<?> typed, Runnable packagesArrived) {
    Path first = folders.getFirst();
    disk = new FolderTree(first.getRoot()).labelledFrom(first);
    base = disk.pathOf(first);
    folders.forEach(folder -> roots.add(disk.pathOf(folder)));
    buffers = new Buffers(disk, base);
    copies = new Copies(disk);
    packages = new Packages(disk, setup, typed, packagesArrived);
    programs = new Programs(this, setup);
  }

  void changeRoots(WorkspaceFoldersChangeEvent change) {
    change.getRemoved().forEach(folder -> roots.remove(buffers.pathOf(folder.getUri())));
    change.getAdded().forEach(folder -> roots.add(buffers.pathOf(folder.getUri())));
  }

  /** Returns a file's text as the editor has it, or else as the disk does. */
  String text(String path) {
    Buffers.Buffer buffer = buffers.get(path);
    return buffer != null ? buffer.text() : disk.file(path).map(Blob::text).orElse("");
  }

  /** Returns the nearest folder, from this one upwards, that has a {@code kcl.mod}. */
  Optional<String> moduleRoot(String folder) {
    if (disk.file(TreePaths.join(folder, "kcl.mod")).isPresent()) {
      return Optional.of(folder);
    }
    return folder.isEmpty() ? Optional.empty() : moduleRoot(TreePaths.parent(folder));
  }

  /** Returns the folders from a file's own up to the root of its workspace, or of its package. */
  List<String> foldersAbove(String path) {
    String folder = TreePaths.parent(path);
    String top =
        Stream.concat(
                roots.stream().filter(root -> TreePaths.within(root, path)),
                moduleRoot(folder).stream())
            .min(Comparator.comparingInt(String::length))
            .orElse(folder);
    List<String> all = new ArrayList<>(List.of(folder));
    while (all.getLast().length() > top.length()) {
      all.add(TreePaths.parent(all.getLast()));
    }
    return all;
  }

  /** Tells whether a file is the user's own, and no download. */
  boolean isOwn(String path) {
    return !copies.contains(path)
        && !packages.isDownload(path)
        && searched().stream()
            .filter(root -> TreePaths.within(root, path))
            .anyMatch(root ->
                Stream.of(path.substring(root.length()).split("/", -1))
                    .noneMatch(NOT_SEARCHED::contains));
  }

  /** A file that was opened from outside the workspace brings its package along. */
  private Set<String> searched() {
    Set<String> folders = new LinkedHashSet<>(roots);
    for (String open : buffers.paths()) {
      if (!copies.contains(open)
          && !packages.isDownload(open)
          && roots.stream().noneMatch(root -> TreePaths.within(root, open))) {
        folders.add(foldersAbove(open).getLast());
      }
    }
    return folders;
  }

  /** Returns the user's KCL files by path. Those that cannot be read are left out. */
  Map<String, Blob> files(Tree tree) {
    Map<String, Blob> files = new TreeMap<>();
    Set<Path> visited = new HashSet<>();
    searched().forEach(root -> collect(tree, root, visited, files));
    buffers.paths().stream()
        .filter(open -> open.endsWith(".k") && isOwn(open))
        .forEach(open -> collect(tree, open, files));
    return files;
  }

  private void collect(Tree tree, String folder, Set<Path> visited, Map<String, Blob> files) {
    List<Tree.Entry> entries;
    try {
      // Links may form a loop.
      entries =
          visited.add(disk.onDisk(folder).toRealPath())
              ? tree.folder(folder).orElse(List.of())
              : List.of();
    } catch (IOException | UncheckedIOException _) {
      return;
    }
    for (Tree.Entry entry : entries) {
      String path = TreePaths.join(folder, entry.name());
      if (!entry.folder() && path.endsWith(".k")) {
        collect(tree, path, files);
      } else if (entry.folder()
          && !entry.name().startsWith(".")
          && !NOT_SEARCHED.contains(entry.name())) {
        collect(tree, path, visited, files);
      }
    }
  }

  private static void collect(Tree tree, String path, Map<String, Blob> files) {
    try {
      tree.file(path).ifPresent(blob -> files.put(path, blob));
    } catch (UncheckedIOException _) {
      // The programs that need the file report it.
    }
  }
}
