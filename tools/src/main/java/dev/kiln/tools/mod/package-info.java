/** What {@code kiln mod} makes of its arguments, and its edits of {@code kcl.mod}. */
package dev.kiln.tools.mod;
