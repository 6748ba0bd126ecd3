/** A cluster as one user reaches it. */
package dev.kiln.view.cluster;
