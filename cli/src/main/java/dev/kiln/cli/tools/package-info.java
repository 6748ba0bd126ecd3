/** Commands that read and write KCL source without running it. */
package dev.kiln.cli.tools;
