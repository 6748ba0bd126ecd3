/** Reads and dry runs. Nothing here writes, or decides what should be written. */
package dev.kiln.operator.observe;
