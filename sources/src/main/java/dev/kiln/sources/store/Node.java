package dev.kiln.sources.store;

/** A member of a {@link Folder}. It never changes, and knows nothing of its path. */
sealed interface Node permits Folder, Node.File, Node.Link, Node.BrokenLink, Node.Submodule {
  /** A file, whose content its tree knows how to find. */
  non-sealed interface File extends Node {
    int size();
  }

  /** A symbolic link that has not been followed yet. */
  record Link(String target) implements Node {}

  /** A link whose target does not exist. */
  record BrokenLink() implements Node {}

  /** A submodule whose files are not here. */
  record Submodule(String commit) implements Node {}
}
