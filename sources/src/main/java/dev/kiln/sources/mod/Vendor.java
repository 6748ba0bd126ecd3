package dev.kiln.sources.mod;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.kiln.engine.tree.Blob;
import dev.kiln.sources.store.Scratch;
import dev.kiln.sources.store.Walk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Writes {@code vendor/} and the lock. Each package, and the lock, appears whole or not at all. */
final class Vendor {
  private Vendor() {}

  /**
   * Writes the packages that are not vendored yet.
   *
   * @param lock gives the text of the new lock, or is null to leave it alone
   */
  static List<String> write(List<Resolved> packages, @Nullable Supplier<String> lock, Path root)
      throws IOException {
    List<String> written = new ArrayList<>();
    try (var work = new Scratch(Files.createTempDirectory(root, ".vendor"))) {
      for (Resolved each : packages) {
        // Nothing checks vendor/, so what the lock does not cover must not get there unasked.
        if (each.requirement().origin() instanceof Requirement.Download
            && !each.isVendored()
            && !each.hasGaps()) {
          String name = each.vendorFolder();
          Path target = root.resolve(name);
          if (!target.normalize().startsWith(root.resolve("vendor").normalize())) {
            throw new IOException("`" + name + "` is outside vendor/");
          }
          Path fresh = copy(each, work.path().resolve("new" + written.size()));
          if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
            Files.move(target, work.path().resolve("old" + written.size()));
          }
          Files.createDirectories(target.getParent());
          Files.move(fresh, target);
          written.add(name);
        }
      }
      boolean keepLock =
          packages.stream().anyMatch(Resolved::isVendored)
              && Files.exists(root.resolve(Lock.NAME))
              && written.isEmpty();
      if (lock != null && !keepLock) {
        Path fresh = Files.writeString(work.path().resolve(Lock.NAME), lock.get());
        Files.move(fresh, root.resolve(Lock.NAME), ATOMIC_MOVE);
      }
    }
    return written;
  }

  private static Path copy(Resolved resolved, Path folder) throws IOException {
    Map<String, Blob> files = new LinkedHashMap<>();
    // A repository's settings can run commands, so none may come out of a package.
    Walk.files(resolved.whole(), path -> !path.matches("(?is)(.*/)?\\.git"), files::put);
    Files.createDirectories(folder);
    for (var file : files.entrySet()) {
      Path path = folder.resolve(file.getKey());
      Files.createDirectories(path.getParent());
      Files.write(path, file.getValue().bytes());
    }
    return folder;
  }
}
