package dev.kiln.engine.compile;

import dev.kiln.engine.module.Location;
import dev.kiln.engine.module.ModuleSearch;
import java.util.List;

/** Where a request's code is, as a tool gets it before any of that is read. */
public record Layout(List<Location> entries, ModuleSearch search) {}
