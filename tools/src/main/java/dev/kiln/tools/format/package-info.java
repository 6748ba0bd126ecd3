/**
 * The formatter. {@link dev.kiln.tools.format.Formatter} is the way in. Its layout is that of the
 * reference {@code kcl fmt}, oddities included, since repositories fail their CI on any difference.
 */
@NullMarked
package dev.kiln.tools.format;

import org.jspecify.annotations.NullMarked;
