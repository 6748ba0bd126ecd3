package dev.kiln.view.render;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.render.Program;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Taint;
import java.util.List;
import java.util.function.Supplier;

/**
 * A render on the user's machine. Its objects are not masked.
 *
 * @param program as it ran
 * @param warnings the program's, masked
 * @param taint finds what the program makes of its secrets, which takes more runs
 */
public record Rendered(
    Render render, Program program, List<Diagnostic> warnings, Supplier<Taint> taint) {}
