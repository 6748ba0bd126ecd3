/** Commands on packages: their dependencies, and packing them. */
package dev.kiln.cli.mod;
