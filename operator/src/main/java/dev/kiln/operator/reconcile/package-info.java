/**
 * The order of the stages. This is the only user of the operator SDK.
 *
 * <p>To read it from the top:
 *
 * <ol>
 *   <li>{@code Controller} sets up the SDK, and {@code KclSourceReconciler} makes a {@code
 *       ReconcilePass} for each of its calls.
 *   <li>{@code SourceSync} takes the source's latest render, and {@code SourceDeletion} takes its
 *       place once the KclSource is being deleted.
 *   <li>{@code RevisionStages} leads that render through each {@code Stage}, which does work, and
 *       each {@code Gate}, which may hold it back.
 * </ol>
 *
 * <p>State has three lifetimes: {@code ControllerServices} lasts for a term as leader, {@code
 * SourceState} as long as a KclSource, and {@code ReconcilePass} for one call.
 */
package dev.kiln.operator.reconcile;
