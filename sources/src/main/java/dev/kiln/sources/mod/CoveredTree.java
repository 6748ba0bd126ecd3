package dev.kiln.sources.mod;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.ForwardingTree;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.store.Walk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A download that only {@code kcl}'s sum vouches for. Reading a file that the sum leaves out fails.
 *
 * @param whole the repository or artifact
 * @param summed the folder of its tree that has the sum
 * @param origin where it is from, for messages
 */
record CoveredTree(Mount whole, String summed, String origin) implements ForwardingTree {
  /** Files such as {@code .gitignore} and {@code .github/ci.yaml}, unless they are KCL. */
  private static final String OF_GIT = "(?s)(.*/)?\\.git.*(?<!\\.k|/kcl\\.mod)";

  @Override
  public Tree base() {
    return whole.tree();
  }

  @Override
  public Optional<Blob> content(String path, Optional<Blob> blob) {
    if (blob.isPresent() && !covers(path)) {
      String message =
          "kcl.mod.lock does not cover `%s` of %s, as kcl's sum leaves out %s. Check that file, and run `kiln mod update` or `kiln mod vendor` to add Kiln's sum of every file"
              .formatted(
                  label(path),
                  origin,
                  TreePaths.within(summed, path)
                      ? "each path with `.git` or `.tar` in it"
                      : "all that is outside the package's folder");
      throw new UncheckedIOException(message, new IOException(message));
    }
    return blob;
  }

  /** Tells whether the sum leaves out more than the files that are there for git and its hosts. */
  boolean hasGaps() {
    List<String> paths = new ArrayList<>();
    Walk.files(whole, _ -> true, (path, _) -> paths.add(path));
    return paths.stream()
        .anyMatch(path -> !covers(TreePaths.join(whole.path(), path)) && !path.matches(OF_GIT));
  }

  private boolean covers(String path) {
    return TreePaths.within(summed, path) && Checksum.kclCovers(path.substring(summed.length()));
  }
}
