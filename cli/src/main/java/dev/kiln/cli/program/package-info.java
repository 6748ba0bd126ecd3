/** Running and testing a program that is on disk. */
package dev.kiln.cli.program;
