/** {@code kiln why}: where a value was set. */
package dev.kiln.cli.why;
