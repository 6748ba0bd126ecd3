/** What the operator tells beside a status: Events, metrics and internal errors. */
package dev.kiln.operator.report;
