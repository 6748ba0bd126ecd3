package dev.kiln.sources.mod;

import dev.kiln.engine.tree.Blob;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Map;

/** Writes packages to disk. */
public final class Folders {
  private Folders() {}

  /** Writes files by their paths into a folder, and returns that. */
  public static Path write(Map<String, Blob> files, Path folder) throws IOException {
    Files.createDirectories(folder);
    for (var file : files.entrySet()) {
      Path path = folder.resolve(file.getKey());
      Files.createDirectories(path.getParent());
      Files.write(path, file.getValue().bytes());
    }
    return folder;
  }

  /** Puts a folder in the place of another, which is moved aside. */
  static void swap(Path fresh, Path target, Path aside) throws IOException {
    boolean replaces = Files.exists(target, LinkOption.NOFOLLOW_LINKS);
    if (replaces) {
      Files.move(target, aside);
    }
    try {
      Files.createDirectories(target.getParent());
      Files.move(fresh, target);
    } catch (IOException e) {
      if (replaces) {
        Files.move(aside, target);
      }
      throw e;
    }
  }
}
