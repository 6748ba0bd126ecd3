/** Commands that tell the operator what to do with a KclSource. */
package dev.kiln.cli.control;
