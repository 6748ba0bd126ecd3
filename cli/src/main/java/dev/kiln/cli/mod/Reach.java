package dev.kiln.cli.mod;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.fetch.LocalSources;
import dev.kiln.engine.Request;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.ForwardingTree;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.fetch.SourceException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A folder, with what its program needs from outside it, such as the {@code ../base.k} of its
 * {@code kcl.yaml} and all that this imports. It is found by loading the program, which is not run.
 *
 * @param root the nearest folder that holds it all
 * @param folder the folder's path from there
 * @param outside the paths of the other files, and of whole packages
 */
record Reach(Path root, String folder, SortedSet<String> outside) {
  private static final String MOD = "kcl.mod";

  /** Notes the files that are asked for. */
  private static final class Watched implements ForwardingTree {
    final Set<String> asked = ConcurrentHashMap.newKeySet();
    private final Tree disk;

    Watched(Tree disk) {
      this.disk = disk;
    }

    @Override
    public Tree base() {
      return disk;
    }

    @Override
    public Optional<Blob> content(String path, Optional<Blob> found) {
      asked.add(path);
      return found;
    }
  }

  /** Takes the program's path inside the folder. */
  static Reach of(KilnCommand kiln, Path named, String program) {
    Path real = IgnoreRules.real(named);
    var disk = new FolderTree(Objects.requireNonNull(real.getRoot()));
    String folder = disk.pathOf(real);
    String start = disk.pathOf(real.resolve(program));
    var tree = new Watched(disk);
    Request.Builder request = Request.builder(tree).folder(start);
    dependencies(kiln, new Mount(tree, start)).forEach(request::dependency);
    Set<String> packages =
        tree.asked.stream()
            .filter(path -> TreePaths.name(path).equals(MOD))
            .map(TreePaths::parent)
            .filter(path -> !TreePaths.within(path, start) && disk.folder(path).isPresent())
            .collect(Collectors.toSet());
    // A failure is no reason to stop: the program may only lack the cluster's types.
    var _ = kiln.engine().graph(request.build());
    List<String> read =
        tree.asked.stream()
            .filter(path ->
                path.matches(".*(\\.k|\\.data|kcl\\.mod(\\.lock)?|\\.tar|\\.tar\\.gz|\\.tgz)"))
            .filter(path -> !TreePaths.within(folder, path) && disk.file(path).isPresent())
            .filter(path -> packages.stream().noneMatch(each -> TreePaths.within(each, path)))
            .toList();
    if (read.stream().noneMatch(path -> path.endsWith(".k") || path.endsWith(".data"))) {
      return new Reach(real, "", new TreeSet<>());
    }
    List<Path> needed =
        Stream.concat(
                read.stream(), packages.stream().filter(path -> !TreePaths.within(folder, path)))
            .map(disk::onDisk)
            .toList();
    Path root = real;
    while (!holdsAll(root, needed)) {
      root = Objects.requireNonNull(root.getParent());
    }
    var whole = new FolderTree(root);
    return new Reach(
        root,
        whole.pathOf(real),
        needed.stream().map(whole::pathOf).collect(Collectors.toCollection(TreeSet::new)));
  }

  /** Tells whether a path is to be packed, or leads to something that is. */
  boolean includes(String path) {
    return TreePaths.within(folder, path)
        || outside.stream()
            .anyMatch(each -> TreePaths.within(each, path) || TreePaths.within(path, each));
  }

  private static boolean holdsAll(Path root, List<Path> paths) {
    return paths.stream().allMatch(path -> path.startsWith(root));
  }

  private static Map<String, Mount> dependencies(KilnCommand kiln, Mount program) {
    try {
      return LocalSources.in(kiln.directory()).withoutDownloads(program).mounts();
    } catch (SourceException _) {
      // The operator downloads what is missing, and the packages on disk have been noted.
      return Map.of();
    }
  }
}
