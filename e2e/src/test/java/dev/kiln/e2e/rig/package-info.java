/**
 * What the tests run Kiln on. There are two clusters, as they answer different questions.
 *
 * <ul>
 *   <li>{@link dev.kiln.e2e.rig.ControlPlane} is for the operator. It has an audit log, can be
 *       restarted, and runs no workload controller, so a test writes each status itself. A test
 *       gets a {@link dev.kiln.e2e.rig.Space} in it.
 *   <li>{@link dev.kiln.e2e.rig.DevCluster} is the one of {@code make dev}, for what a user types.
 *       A test gets a {@link dev.kiln.e2e.rig.Tenant} in it.
 * </ul>
 */
package dev.kiln.e2e.rig;
