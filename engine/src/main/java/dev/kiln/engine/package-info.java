/**
 * Runs KCL programs. Describe one in a {@link dev.kiln.engine.Request}, and give that to an {@link
 * dev.kiln.engine.Engine}, which returns a {@link dev.kiln.engine.Result} and never throws for a
 * fault of the program. Keep one engine, as it caches what it compiles.
 */
@NullMarked
package dev.kiln.engine;

import org.jspecify.annotations.NullMarked;
