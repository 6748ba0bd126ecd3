package dev.kiln.sources.store;

import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;

/** Counts what one tree is given, and refuses it as soon as it passes a limit. */
final class Tally {
  static final int MAX_PATH_LENGTH = 1024;

  private final SourceLimits limits;
  private long files;
  private long bytes;

  Tally(SourceLimits limits) {
    this.limits = limits;
  }

  /** Counts a file, before any of it is read. */
  void file(String path, long size) {
    add(1, size);
    if (size > SourceLimits.MEMORY_BYTES) {
      throw SourceLimits.tooLarge("the file `" + path + "`", SourceLimits.MEMORY_BYTES);
    }
  }

  /** Counts a link, and returns it. */
  Node.Link link(String path, String target) {
    if (target.length() > MAX_PATH_LENGTH) {
      throw SourceException.invalid("the link `" + path + "` has too long a target");
    }
    add(1, 0);
    return new Node.Link(target);
  }

  /** Counts a submodule, and returns it. */
  Node.Submodule submodule(String commit) {
    add(1, 0);
    return new Node.Submodule(commit);
  }

  /** Counts a node that is put at a path, with all below it. */
  void node(String path, Node node) {
    Folder.Totals totals = Folder.totals(node);
    add(totals.files(), totals.bytes());
    if (Folder.longestPath(path, node) > MAX_PATH_LENGTH) {
      requireShort(path);
      if (node instanceof Folder folder) {
        folder.forEach(path, (inner, _) -> requireShort(inner));
      }
    }
  }

  private void add(long moreFiles, long moreBytes) {
    files += moreFiles;
    if (files > limits.files()) {
      throw new SourceException(
          SourceException.Kind.TOO_LARGE,
          "the source has more files than the limit of " + limits.files());
    }
    if (moreBytes < 0 || moreBytes > limits.bytes() - bytes) {
      throw SourceLimits.tooLarge("the source", limits.bytes());
    }
    bytes += moreBytes;
  }

  static void requireShort(String path) {
    if (path.length() > MAX_PATH_LENGTH) {
      throw SourceException.invalid(
          "the path `" + path.substring(0, 60) + "…` is over " + MAX_PATH_LENGTH + " characters");
    }
  }
}
