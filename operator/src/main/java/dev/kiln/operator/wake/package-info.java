/** How work waits without a thread: for something to happen, or for a time. */
package dev.kiln.operator.wake;
