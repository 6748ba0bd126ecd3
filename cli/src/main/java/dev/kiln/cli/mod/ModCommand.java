package dev.kiln.cli.mod;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.PlainCommand;
import dev.kiln.cli.command.PlainWords;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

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
@SuppressWarnings("NullAway.Init")
public final class ModCommand implements PlainCommand {
  @ParentCommand KilnCommand kiln;

  /** {@code kcl} takes this flag before the subcommand too. */
  @Option(
      names = {"-q", "--quiet"},
      hidden = true)
  boolean quiet;

  /** Reads the commands that may need no network, where picocli's start would be noticed. */
  @Override
  public Callable<Integer> read(KilnCommand root, PlainWords words) {
    String name = words.value();
    words.require(Set.of("init", "add", "update").contains(name));
    String operand = words.hasNext() ? words.operand(words.next()) : "";
    PackageCommand command =
        switch (name) {
          case "init" -> new InitCommand().named(Path.of(operand));
          case "add" -> new AddCommand().adding(operand);
          default -> new UpdateCommand().in(Path.of(operand));
        };
    kiln = root;
    command.parent = this;
    return command;
  }
}
