/** The order in which objects and sources are applied, and how far that has come. */
package dev.kiln.view.rollout;
