package dev.kiln.sources.fetch;

import dev.kiln.engine.tree.Snapshot;

/**
 * A package, as it is published.
 *
 * @param sum what {@code kcl} puts into the lock of those who depend on it
 */
public record Upload(String name, String version, String description, String sum, Snapshot files) {}
