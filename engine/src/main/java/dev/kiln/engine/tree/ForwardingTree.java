package dev.kiln.engine.tree;

import java.util.List;
import java.util.Optional;

/**
 * A tree that passes each question on to another. A wrapper overrides only what it changes, and
 * sees the content of every file in one place, whichever method asked for it.
 */
public interface ForwardingTree extends Tree {
  /** Returns the tree that answers. */
  Tree base();

  /** Returns the answer for a file, given that of the base. */
  default Optional<Blob> content(String path, Optional<Blob> found) {
    return found;
  }

  @Override
  default Optional<Blob> file(String path) {
    return content(path, base().file(path));
  }

  @Override
  default Optional<Blob> stored(String path) {
    return content(path, base().stored(path));
  }

  @Override
  default Optional<List<Entry>> folder(String path) {
    return base().folder(path);
  }

  @Override
  default boolean isFolder(String path) {
    return base().isFolder(path);
  }

  @Override
  default Optional<String> brokenLink(String path) {
    return base().brokenLink(path);
  }

  @Override
  default String label(String path) {
    return base().label(path);
  }
}
