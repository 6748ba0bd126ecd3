package dev.kiln.sources.store;

import dev.kiln.engine.tree.Tree;
import java.io.IOException;
import java.io.UncheckedIOException;

/** A tree whose list of files is in the heap, and whose contents are in the cache's folder. */
interface OpenTree extends Tree {
  /** Returns about the most bytes of heap that this tree keeps alive. */
  long weight();

  /** Tells whether a read of the file behind this tree has failed. */
  default boolean isDamaged() {
    return false;
  }

  /** Returns the failure of a read in a submodule that was not fetched. */
  static UncheckedIOException notFetched(String submodule) {
    String message = "`" + submodule + "` is a git submodule: set recurseSubmodules to fetch it";
    return new UncheckedIOException(message, new IOException(message));
  }
}
