package dev.kiln.sources.fetch;

import dev.kiln.engine.tree.Tree;

/**
 * The whole tree of one revision.
 *
 * @param tree its files, which never change and are read from the cache on demand
 * @param revision {@code main@sha1:ID} or {@code sha1:ID} for git, and {@code TAG@sha256:HEX} or
 *     {@code sha256:HEX} for OCI, and {@code VERSION@sha256:HEX} for a chart
 * @param digest names the tree in the cache: equal digests mean equal trees
 */
public record Fetched(Tree tree, String revision, String digest) {}
