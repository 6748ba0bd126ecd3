package dev.kiln.cli.mod;

import picocli.CommandLine.Command;

/** {@code kiln mod}. */
@Command(
    name = "mod",
    description = "Works with modules and dependencies.",
    subcommands = {FindCommand.class, GraphCommand.class, VendorCommand.class},
    synopsisSubcommandLabel = "COMMAND")
public final class ModCommand {}
