/** Rendering a KclSource on the user's machine. */
package dev.kiln.view.render;
