package dev.kiln.cli;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code kiln completion}. */
@Command(
    name = "completion",
    description = "Prints a script for bash or zsh: source <(kiln completion bash)")
@SuppressWarnings("NullAway.Init")
final class CompletionCommand implements Runnable {
  @ParentCommand private KilnCommand kiln;

  @Parameters(arity = "0..1", paramLabel = "SHELL", description = "bash (default) or zsh.")
  private String shell = "bash";

  @Override
  public void run() {
    if (!shell.equals("bash") && !shell.equals("zsh")) {
      throw new CommandException("there is completion for bash and zsh, not " + shell, 2);
    }
    kiln.out().print(AutoComplete.bash("kiln", Subcommands.all(kiln)));
  }
}
