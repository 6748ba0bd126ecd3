package dev.kiln.engine.compile;

import dev.kiln.engine.module.Location;
import dev.kiln.engine.module.ModuleSearch;
import java.util.List;
import java.util.function.Supplier;

/**
 * Where a request's code is, as a tool gets it before any of that is read.
 *
 * @param loaded reads the code, at each call
 */
public record Layout(List<Location> entries, ModuleSearch search, Supplier<Inspection> loaded) {}
