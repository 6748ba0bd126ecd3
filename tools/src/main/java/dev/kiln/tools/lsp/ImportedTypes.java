package dev.kiln.tools.lsp;

import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.schema.ClusterTypes;
import java.io.UncheckedIOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds what {@code kiln import} wrote, which stands in for the types of the operator's cluster.
 */
final class ImportedTypes {
  private static final List<String> MODULES = List.of("k8s", "crds");

  /** More than the folders that the deepest of the imported packages has above it. */
  private static final int DEEPEST = 8;

  private final Tree disk;

  ImportedTypes(Tree disk) {
    this.disk = disk;
  }

  /** Returns those of some folders, and of the folders directly in them, that hold such types. */
  List<String> near(List<String> folders) {
    Set<String> candidates = new LinkedHashSet<>();
    for (String folder : folders) {
      candidates.add(folder);
      members(folder).stream()
          .filter(entry -> entry.folder() && !entry.name().equals(".git"))
          .forEach(entry -> candidates.add(TreePaths.join(folder, entry.name())));
    }
    return candidates.stream().filter(this::holdsTypes).toList();
  }

  private boolean holdsTypes(String folder) {
    return members(folder).stream()
        .anyMatch(entry ->
            MODULES.contains(entry.name())
                && isGenerated(TreePaths.join(folder, entry.name()), DEEPEST));
  }

  /** Judges a module by the first KCL file in it. */
  private boolean isGenerated(String folder, int depth) {
    for (Tree.Entry entry : depth == 0 ? List.<Tree.Entry>of() : members(folder)) {
      String path = TreePaths.join(folder, entry.name());
      if (entry.folder()) {
        return isGenerated(path, depth - 1);
      } else if (path.endsWith(".k")) {
        return disk.file(path).filter(ClusterTypes::isGenerated).isPresent();
      }
    }
    return false;
  }

  private List<Tree.Entry> members(String folder) {
    try {
      return disk.folder(folder).orElse(List.of());
    } catch (UncheckedIOException _) {
      // A folder that the user may not read has no types for them.
      return List.of();
    }
  }
}
