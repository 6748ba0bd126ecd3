/** The stored copies of releases. */
package dev.kiln.operator.release;
