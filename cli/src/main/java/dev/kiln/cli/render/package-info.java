/** Rendering a KclSource locally, and comparing the result with a cluster. */
package dev.kiln.cli.render;
