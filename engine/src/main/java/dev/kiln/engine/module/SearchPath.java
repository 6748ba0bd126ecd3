package dev.kiln.engine.module;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;

/**
 * Everything that an import can name.
 *
 * @param packages mounts and dependencies, by name
 * @param bases module paths and then libraries, in the order that they are searched
 * @param isNamed tells whether the package in a folder has a name, by which it may import itself
 */
public record SearchPath(
    Set<String> system,
    Set<String> plugins,
    Map<String, Area> packages,
    List<Area> bases,
    BiPredicate<Location, String> isNamed) {}
