/** The read model, as a process that shows many sources for a long time uses it. */
package dev.kiln.view;
