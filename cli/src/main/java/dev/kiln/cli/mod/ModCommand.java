package dev.kiln.cli.mod;

import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code kiln mod}. */
@Command(
    name = "mod",
    description = "Works with modules and dependencies.",
    subcommands = {
      InitCommand.class,
      AddCommand.class,
      UpdateCommand.class,
      VendorCommand.class,
      PushCommand.class,
      PullCommand.class,
      FindCommand.class,
      GraphCommand.class
    },
    synopsisSubcommandLabel = "COMMAND")
public final class ModCommand {
  /** {@code kcl} takes this flag before the subcommand too. */
  @Option(
      names = {"-q", "--quiet"},
      hidden = true)
  boolean quiet;
}
