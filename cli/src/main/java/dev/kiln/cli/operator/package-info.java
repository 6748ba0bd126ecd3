/** The command that starts the operator. */
package dev.kiln.cli.operator;
