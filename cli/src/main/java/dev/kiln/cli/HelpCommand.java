package dev.kiln.cli;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kiln help}. Picocli's own has a {@code -h} that clashes with the inherited one. */
@Command(name = "help", description = "Shows the help of a command.")
@SuppressWarnings("NullAway.Init")
final class HelpCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "COMMAND", description = "Default: kiln itself.")
  private String[] names = {};

  @Override
  public void run() {
    var kiln = (KilnCommand) spec.root().userObject();
    CommandLine command = Subcommands.all(kiln);
    for (String name : names) {
      command = command.getSubcommands().get(name);
      if (command == null) {
        throw new CommandException("there is no command `" + name + "`", 2);
      }
    }
    command.usage(kiln.out());
  }
}
