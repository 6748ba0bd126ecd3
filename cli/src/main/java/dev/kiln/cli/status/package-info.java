/** Commands that show the state of KclSources. */
package dev.kiln.cli.status;
