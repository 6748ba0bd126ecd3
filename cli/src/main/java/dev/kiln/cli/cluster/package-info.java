/** The connection to a cluster, and Kubernetes objects as files and as output. */
package dev.kiln.cli.cluster;
