/**
 * Fetches and renders each source in the background, so that no worker waits for a remote or a
 * program. {@code RenderLoops} is the way in.
 */
package dev.kiln.operator.prepare;
