/** Watches and queues KclSources for the driver. This is the only user of the operator SDK. */
package dev.kiln.operator.dispatch;
