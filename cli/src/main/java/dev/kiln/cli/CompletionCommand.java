package dev.kiln.cli;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.completion.Script;
import dev.kiln.cli.completion.SourceNames;
import dev.kiln.cli.completion.TypedLine;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code kiln completion}. */
@Command(
    name = "completion",
    synopsisSubcommandLabel = "",
    description = "Prints a script for bash or zsh: source <(kiln completion bash)")
@SuppressWarnings("NullAway.Init")
final class CompletionCommand implements Callable<Integer> {
  @ParentCommand private KilnCommand kiln;

  @Parameters(arity = "0..1", paramLabel = "SHELL", description = "bash (default) or zsh.")
  private String shell = "bash";

  @Override
  public Integer call() {
    if (!shell.equals("bash") && !shell.equals("zsh")) {
      throw new CommandException("there is completion for bash and zsh, not " + shell, 2);
    }
    kiln.out().print(Script.of(Subcommands.all(kiln)));
    return 0;
  }

  /**
   * Answers the script. It prints the sources that fit the word at the cursor, or exits with 1 if
   * that word is something else.
   */
  @Command(name = "sources", hidden = true)
  int sources(
      @Parameters(index = "0") int cursor,
      @Parameters(index = "1..*", arity = "1..*") List<String> words) {
    CommandException.require(cursor >= 0 && cursor <= words.size(), "the cursor is at no word");
    TypedLine line = TypedLine.of(words, cursor, System.getenv());
    Invocation marked = Invocation.of(SourceNames.marked(line));
    var typed = new KilnCommand(kiln.engine(), kiln.out(), kiln.err());
    if (!SourceNames.areWanted(Subcommands.parser(typed, marked), marked.arguments())) {
      return 1;
    }
    line.completions(SourceNames.in(line, kiln.directory().resolve(typed.directory)))
        .forEach(kiln.out()::println);
    return 0;
  }
}
