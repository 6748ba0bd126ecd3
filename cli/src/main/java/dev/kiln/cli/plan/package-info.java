/**
 * What a checkout would change. Two sides are rendered, the base and the checkout, each with all
 * the KclSources that it renders. They are compared source by source, and a cluster adds what it
 * knows. The checkout is a pull request's code, and so is not trusted.
 */
package dev.kiln.cli.plan;
