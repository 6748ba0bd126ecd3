package dev.kiln.sources.mod;

import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** One package, as a repository, a registry or a folder has it now. */
public final class Found {
  private final Resolved resolved;
  private final String revision;

  Found(Resolved resolved, String revision) {
    this.resolved = resolved;
    this.revision = revision;
  }

  /** Returns a string of its {@code [package]}, or nothing. */
  public String about(String key) {
    return resolved.modFile().map(mod -> mod.about(key)).orElse("");
  }

  /** Returns the tag, commit or branch that was taken, or nothing. */
  public String ref() {
    return resolved.ref();
  }

  /** Returns the id of its git commit, or nothing. */
  public String commit() {
    int at = revision.lastIndexOf("sha1:");
    return at < 0 ? "" : revision.substring(at + "sha1:".length());
  }

  /**
   * Puts its files into a folder, which appears whole or not at all.
   *
   * @param replace whether a folder with other content may be replaced
   * @return false if such a folder was left as it is
   */
  public boolean copyTo(Path folder, boolean replace) throws IOException {
    Path parent = Files.createDirectories(folder.resolve("..").normalize());
    try (var work = new Scratch(Files.createTempDirectory(parent, ".pull"))) {
      Path fresh = new PackageFiles(resolved).copyTo(work.path().resolve("new"));
      if (!replace && VendorEdits.differ(folder, fresh)) {
        return false;
      }
      Folders.swap(fresh, folder, work.path().resolve("old"));
      return true;
    }
  }
}
