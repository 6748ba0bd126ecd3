/** The command that serves the web view. */
package dev.kiln.cli.ui;
