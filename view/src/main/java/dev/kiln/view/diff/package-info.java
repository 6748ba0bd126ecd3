/** Differences between objects, with every secret value masked. */
package dev.kiln.view.diff;
