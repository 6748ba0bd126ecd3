package dev.kiln.sources.mod;

import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.fetch.Remote;
import java.util.Optional;

/**
 * A requirement, met.
 *
 * @param mount the package's own folder
 * @param whole the repository or artifact that it is part of
 * @param ref the tag, commit or branch that was taken, or nothing
 * @param digest the cache's name for a download, or nothing
 */
record Resolved(
    Requirement requirement,
    Mount mount,
    Mount whole,
    Optional<ModFile> modFile,
    String ref,
    String digest) {

  /**
   * Returns the name that {@code kcl} gives a package's folder, in {@code vendor/} and its cache.
   */
  static String folderName(Requirement requirement, String ref) {
    return requirement.name() + "_" + ref;
  }

  /** Returns where this belongs in {@code vendor/}, from the folder of {@code kcl.mod}. */
  String vendorFolder() {
    return "vendor/" + folderName(requirement, ref);
  }

  /** Tells whether the content can change under the same name, so that it has no one sum. */
  boolean followsBranch() {
    return requirement.origin() instanceof Requirement.Download(Remote.Git _, _)
        && requirement.floating();
  }

  /** Tells whether its repository or artifact holds more than this package. */
  boolean isPart() {
    return !mount.path().equals(whole.path());
  }

  boolean isVendored() {
    return digest.isEmpty() && whole.path().endsWith(vendorFolder());
  }

  /** Tells whether this holds files that the lock does not vouch for, and a program may read. */
  boolean hasGaps() {
    return mount.tree() instanceof CoveredTree covered && covered.hasGaps();
  }
}
