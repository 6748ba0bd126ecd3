/**
 * What an application grants a program: effects through a {@link dev.kiln.engine.host.Host}, and
 * modules written in Java as {@link dev.kiln.engine.host.Plugin}s. A run calls them on its own
 * thread, so one that several runs share must be safe for several threads.
 */
@NullMarked
package dev.kiln.engine.host;

import org.jspecify.annotations.NullMarked;
