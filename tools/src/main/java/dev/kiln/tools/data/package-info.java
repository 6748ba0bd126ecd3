/** Reads files of YAML and JSON, and writes their data as KCL. */
@NullMarked
package dev.kiln.tools.data;

import org.jspecify.annotations.NullMarked;
