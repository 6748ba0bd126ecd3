package dev.kiln.sources.mod;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.Upload;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.PatternSyntaxException;

/** What a package's {@code kcl.mod} says about publishing it. */
public final class Publication {
  private final ModFile mod;
  private final List<PathMatcher> included;
  private final List<PathMatcher> excluded;

  /**
   * Reads the package in a folder that has a {@code kcl.mod}.
   *
   * @throws SourceException if that lacks what a published package needs
   */
  public Publication(Mount folder) {
    mod = ModFile.read(folder, folder.tree()::label).orElseThrow();
    for (String key : List.of("name", "version")) {
      if (mod.about(key).isEmpty()) {
        throw TomlFile.error(
            mod.place(key),
            "to be pushed, a package needs a `" + key + "` in [package], in quotes");
      }
    }
    included = matchers("include");
    excluded = matchers("exclude");
  }

  /**
   * Tells whether a path is published, by {@code include} and {@code exclude}. The lock is always
   * included.
   */
  public boolean selects(String path, boolean isFolder) {
    return !matches(excluded, path)
        && (isFolder || included.isEmpty() || path.equals(Lock.NAME) || matches(included, path));
  }

  /**
   * Returns the package with the files that were gathered for it.
   *
   * @throws SourceException if they lack a {@code path} dependency
   */
  public Upload of(Snapshot files) {
    mod.paths()
        .forEach((place, path) -> {
          if (path.startsWith("/")
              || TreePaths.normalize(path)
                  .filter(
                      inside -> files.folder(inside).isPresent() || files.file(inside).isPresent())
                  .isEmpty()) {
            throw TomlFile.error(
                place,
                "`"
                    + path
                    + "` is not among the files to push, so no one could use the package. Push that one first and depend on it by `oci`, or move it into this package");
          }
        });
    return new Upload(
        mod.about("name"),
        mod.about("version"),
        mod.about("description"),
        Checksum.KCL.of(new Mount(files, "")),
        files);
  }

  private List<PathMatcher> matchers(String key) {
    List<PathMatcher> matchers = new ArrayList<>();
    for (String pattern : mod.patterns(key)) {
      try {
        String glob = pattern.replaceAll("^\\.?/|/+$", "");
        // In Java's patterns, `**/` needs a folder, and would miss the files at the top.
        for (String each : List.of(glob, glob.replaceAll("(?<=^|/)\\*\\*/", ""))) {
          matchers.add(FileSystems.getDefault().getPathMatcher("glob:" + each));
        }
      } catch (PatternSyntaxException _) {
        throw TomlFile.error(
            mod.place(key), "`" + pattern + "` is not a pattern, such as `docs/*.md`");
      }
    }
    return matchers;
  }

  /** A pattern that matches a folder matches all in it. */
  private static boolean matches(List<PathMatcher> matchers, String path) {
    return !path.isEmpty()
        && (matchers.stream().anyMatch(each -> each.matches(Path.of(path)))
            || matches(matchers, TreePaths.parent(path)));
  }
}
