package dev.kiln.tools.lsp;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.store.Walk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Read-only files for the packages that are only in Kiln's cache, which an editor cannot open. */
final class Copies {
  private final FolderTree disk;
  private final Map<Mount, String> folders = new HashMap<>();
  private @Nullable Path root;

  Copies(FolderTree disk) {
    this.disk = disk;
  }

  /** Returns the folder of the disk that has a package's code. The first call writes it. */
  String folderOf(String name, Mount mount) {
    return folders.computeIfAbsent(mount, _ -> disk.pathOf(write(name, mount)));
  }

  /** Returns that folder only if it has been written. */
  Optional<String> written(Mount mount) {
    return Optional.ofNullable(folders.get(mount));
  }

  private Path write(String name, Mount mount) {
    try {
      if (root == null) {
        root = Files.createTempDirectory("kiln-lsp").toRealPath();
      }
      Path folder = root.resolve(String.valueOf(folders.size())).resolve(name);
      Map<String, Blob> files = new HashMap<>();
      Walk.files(
          mount,
          path ->
              path.endsWith(".k")
                  || path.endsWith("kcl.mod")
                  || mount.tree().folder(TreePaths.join(mount.path(), path)).isPresent(),
          files::put);
      for (Map.Entry<String, Blob> file : files.entrySet()) {
        Path copy = folder.resolve(file.getKey());
        Files.createDirectories(copy.getParent());
        Files.write(copy, file.getValue().bytes()).toFile().setReadOnly();
      }
      return folder;
    } catch (IOException e) {
      throw Failures.refusal(
          "cannot write a copy of `" + name + "` to the temporary folder: " + e.getMessage());
    }
  }

  boolean contains(String path) {
    return root != null && TreePaths.within(disk.pathOf(root), path);
  }

  void delete() {
    if (root == null) {
      return;
    }
    try (Stream<Path> all = Files.walk(root)) {
      all.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
    } catch (IOException _) {
      // The system clears its temporary folder in the end.
    }
  }
}
