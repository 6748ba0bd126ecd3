/** Validates data against a schema, and points at the lines of the data. */
@NullMarked
package dev.kiln.tools.vet;

import org.jspecify.annotations.NullMarked;
