/** Turns a JSON Schema into KCL schemas. */
@NullMarked
package dev.kiln.tools.jsonschema;

import org.jspecify.annotations.NullMarked;
