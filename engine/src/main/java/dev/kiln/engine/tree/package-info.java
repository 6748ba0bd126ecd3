/**
 * The files that a program is read from. A {@link dev.kiln.engine.tree.Snapshot} holds them in
 * memory; implement {@link dev.kiln.engine.tree.Tree} to read them from anywhere else.
 */
@NullMarked
package dev.kiln.engine.tree;

import org.jspecify.annotations.NullMarked;
