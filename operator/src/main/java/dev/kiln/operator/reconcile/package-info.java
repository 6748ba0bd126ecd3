/**
 * The driver, which takes a source through render, observe, decide, act and status. It reaches
 * time, the cluster, renders and other sources only through interfaces, so the simulation runs it
 * as it is.
 *
 * <p>{@code Driver} is the way in. A {@code Pass} finds what a source should have, and {@code
 * Rounds} brings the cluster there.
 */
package dev.kiln.operator.reconcile;
