package dev.kiln.sources.store;

import java.io.IOException;
import java.util.Optional;

/** Finds git objects by their ids. */
@FunctionalInterface
public interface GitObjects {
  Optional<GitObject> find(GitId id) throws IOException;

  /** Returns an object that another one names. */
  default GitObject require(GitId id, int type) throws IOException {
    return find(id)
        .filter(object -> object.type() == type)
        .orElseThrow(() -> new IOException("the git object " + id.hex() + " is missing"));
  }
}
