package dev.kiln.sources.store;

import java.io.IOException;
import java.io.UncheckedIOException;

/** A failed read that is the cache's fault, and not the source's, so that another fetch ends it. */
public final class DamagedCopyException extends UncheckedIOException {
  private static final long serialVersionUID = 1;

  DamagedCopyException(String path, IOException cause) {
    super("the cache's copy of `" + path + "` is damaged, and the next fetch replaces it", cause);
  }
}
