/** How the command reaches git servers and registries, with the user's own logins. */
package dev.kiln.cli.fetch;
