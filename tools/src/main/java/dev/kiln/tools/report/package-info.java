/** Writes diagnostics for a person, for GitHub and for other programs. */
@NullMarked
package dev.kiln.tools.report;

import org.jspecify.annotations.NullMarked;
