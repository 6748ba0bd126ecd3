package dev.kiln.engine.compile;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.eval.Environment;
import dev.kiln.engine.eval.Executable;
import dev.kiln.engine.module.ImportGraph;
import dev.kiln.engine.module.LoadedModule;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A request's program as a tool gets it: loaded, with all that can be read of its broken files.
 *
 * @param named whether the request or its settings name the entries, or else they are a folder's
 * @param compiler applies the request's overrides to modules, and checks them
 * @param asWritten checks the modules instead with each statement as its author wrote it
 * @param environment what a run of it is given
 */
public record Inspection(
    ImportGraph graph,
    boolean named,
    Function<List<LoadedModule>, List<Executable>> compiler,
    Supplier<List<Executable>> asWritten,
    Environment environment,
    Budget budget) {}
