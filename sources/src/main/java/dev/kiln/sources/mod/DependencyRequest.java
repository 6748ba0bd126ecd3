package dev.kiln.sources.mod;

import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.fetch.Keychain;
import java.time.Duration;
import java.util.Map;
import java.util.Set;

/**
 * Asks for the dependencies of a program.
 *
 * @param program the program's folder; the nearest {@code kcl.mod} at or above it counts, and a
 *     {@code path} dependency may lie anywhere in its tree
 * @param mounts packages that are already there, and are not fetched
 * @param maxAge how old an answer may be for a dependency that follows a branch
 */
public record DependencyRequest(
    Mount program,
    Map<String, Mount> mounts,
    Keychain keychain,
    Duration maxAge,
    Set<Option> options) {
  /** Departures from the usual way. */
  public enum Option {
    /** Makes no request: what is neither vendored nor cached is an error. */
    OFFLINE,
    /** Does not hold packages to the lock's sums. */
    NO_SUM_CHECK,
    /** Trusts the files that {@code kcl}'s sum does not cover, so that Kiln's can be added. */
    EXTEND_LOCK,
    /** Leaves out a package that cannot be had, and tells why in {@link Resolution#failures}. */
    PARTIAL,
    /** Does not look in {@code vendor/}. */
    NO_VENDOR,
    /**
     * Asks the remote for each package that the lock has no sum of, as a cached tag may have moved.
     */
    FRESH,
    /** Lets vendoring replace a package that the user has edited. */
    OVERWRITE
  }
}
