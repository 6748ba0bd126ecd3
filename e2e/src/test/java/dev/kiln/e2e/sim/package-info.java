/**
 * The real driver on a model of a cluster and a fake clock, on one thread, from a seed.
 *
 * <p>{@code Story} is what people do, {@code Shard} is an operator's process, and {@code Oracle}
 * judges each of its writes. {@code ContractIT} keeps {@code ModelCluster} true to a real API
 * server.
 */
package dev.kiln.e2e.sim;
