package dev.kiln.sources.mod;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.store.Scratch;
import dev.kiln.sources.store.WholeFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes {@code vendor/} and the lock. Each package, and the lock, appears whole or not at all.
 *
 * @param root the folder of {@code kcl.mod}
 * @param onDisk where that is
 * @param overwrite whether a package is replaced although the user has edited it
 */
record Vendor(Mount root, Path onDisk, boolean overwrite) {
  private static final int MOST_NAMED = 20;

  /**
   * Writes the packages that are not vendored yet.
   *
   * @param lock gives the text of the new lock, or is null to leave it alone
   */
  List<String> write(List<Resolved> packages, @Nullable Supplier<String> lock) throws IOException {
    // Nothing checks vendor/, so what the lock does not cover must not get there unasked.
    List<Resolved> due =
        packages.stream()
            .filter(each -> each.requirement().origin() instanceof Requirement.Download)
            .filter(each -> !each.isVendored() && !each.hasGaps())
            .toList();
    try (var work = new Scratch(Files.createTempDirectory(onDisk, ".vendor"))) {
      List<Path> fresh = new ArrayList<>();
      for (Resolved each : due) {
        fresh.add(new PackageFiles(each).copyTo(work.path().resolve("new" + fresh.size())));
      }
      if (!overwrite) {
        requireNoEdits(due, fresh);
      }
      for (int i = 0; i < due.size(); i++) {
        Path target = target(due.get(i));
        Folders.swap(fresh.get(i), target, work.path().resolve("old" + i));
        VendorEdits.remember(due.get(i), target);
      }
    }
    boolean keepLock =
        packages.stream().anyMatch(Resolved::isVendored)
            && Files.exists(onDisk.resolve(Lock.NAME))
            && due.isEmpty();
    if (lock != null && !keepLock) {
      WholeFile.write(onDisk.resolve(Lock.NAME), lock.get().getBytes(UTF_8));
    }
    return due.stream().map(Resolved::vendorFolder).toList();
  }

  private Path target(Resolved resolved) throws IOException {
    Path target = onDisk.resolve(resolved.vendorFolder());
    if (!target.normalize().startsWith(onDisk.resolve("vendor").normalize())) {
      throw new IOException("`" + resolved.vendorFolder() + "` is outside vendor/");
    }
    return target;
  }

  private void requireNoEdits(List<Resolved> due, List<Path> fresh) throws IOException {
    var lock = new Lock(root);
    List<String> edits = new ArrayList<>();
    for (int i = 0; i < due.size(); i++) {
      Resolved each = due.get(i);
      String path = TreePaths.join(root.path(), each.vendorFolder());
      edits.addAll(
          VendorEdits.in(
              target(each),
              fresh.get(i),
              root.tree().label(path),
              new Mount(root.tree(), path),
              lock.sums(each.requirement()).kiln()));
    }
    if (!edits.isEmpty()) {
      int more = edits.size() - MOST_NAMED;
      throw SourceException.invalid(
          "vendor/ has changes that would be lost, so nothing was written:\n  "
              + String.join("\n  ", edits.stream().limit(MOST_NAMED).toList())
              + (more > 0 ? "\n  and " + more + " more" : "")
              + "\nTo keep them, move the package out of vendor/ and depend on it by `path`."
              + " To discard them, run `kiln mod vendor --overwrite`.");
    }
  }
}
