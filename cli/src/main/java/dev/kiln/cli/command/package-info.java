/** What every subcommand shares: the root of the command, its errors and its terminal. */
package dev.kiln.cli.command;
