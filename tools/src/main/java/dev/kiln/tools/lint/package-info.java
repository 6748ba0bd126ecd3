/** Finds the errors and warnings of a program without running it. */
@NullMarked
package dev.kiln.tools.lint;

import org.jspecify.annotations.NullMarked;
