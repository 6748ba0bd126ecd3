/** What the shell offers when the user presses Tab. */
package dev.kiln.cli.completion;
