/** Errors and warnings about a program, with their places in its files. */
@NullMarked
package dev.kiln.engine.diagnostic;

import org.jspecify.annotations.NullMarked;
