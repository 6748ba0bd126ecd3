package dev.kiln.sources.git;

import org.eclipse.jgit.lib.Repository;

/**
 * A commit to fetch.
 *
 * @param ref the full name of a ref that pointed at it, or nothing
 * @param commit its id, or the start of it
 * @param tag the id of the annotated tag that the ref names, or nothing
 */
record Target(String ref, String commit, String tag) {
  Target(String commit) {
    this("", commit, "");
  }

  /** Returns a revision with the branch or tag in front. */
  String revision(String id) {
    return ref.isEmpty() ? id : shortName() + "@" + id;
  }

  String shortName() {
    return Repository.shortenRefName(ref);
  }
}
