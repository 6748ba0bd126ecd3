/**
 * The language server. {@link dev.kiln.tools.lsp.Server} speaks the protocol, {@code Programs} has
 * the engine check a file's program, and {@code Meanings} reads from the engine's tables what each
 * name stands for. Hover, completion, references and rename are built on that.
 */
@NullMarked
package dev.kiln.tools.lsp;

import org.jspecify.annotations.NullMarked;
