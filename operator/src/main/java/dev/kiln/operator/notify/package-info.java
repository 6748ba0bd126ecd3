/** Tells the receivers of {@code spec.notify} how a source's state changes. */
package dev.kiln.operator.notify;
