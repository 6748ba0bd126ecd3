package dev.kiln.cli.why;

import dev.kiln.cli.cluster.SourceName;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.PlainCommand;
import dev.kiln.cli.command.PlainWords;
import dev.kiln.cli.program.ProgramOptions;
import dev.kiln.cli.program.Results;
import dev.kiln.engine.Output;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.why.Answer;
import dev.kiln.view.why.ResultWhy;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code kiln why}, for a local program. */
@Command(
    name = "why",
    description = "Shows the line that set a value, and what it overrode.",
    footer = "%nFor an object of a KclSource: kiln why --in NAME KIND/NAME FIELD")
@SuppressWarnings("NullAway.Init")
public final class WhyCommand implements Callable<Integer>, PlainCommand {
  @ParentCommand KilnCommand kiln;
  @Mixin ProgramOptions program = new ProgramOptions();

  @Parameters(
      index = "0",
      paramLabel = "PATH",
      description = "A value of the result, such as app.containers[name=web].image.")
  String path = "";

  @Parameters(
      index = "1..*",
      paramLabel = "FILE|DIR|mod:NAME",
      description = "The program, as for run. Default: this folder.")
  List<String> entries = new ArrayList<>();

  /** Only help and completion use this, as a line that has it goes to {@link WhyInCommand}. */
  @Option(
      names = "--in",
      paramLabel = "NAME",
      completionCandidates = SourceName.class,
      description = "Ask about an object of this KclSource instead; see below.")
  @Nullable String source;

  // These let a command line of `run` be used as it is. No result is printed, so they do nothing.
  @Option(
      names = {"--format", "-o", "--output"},
      hidden = true)
  List<String> printing = new ArrayList<>();

  @Option(
      names = {"-q", "--quiet"},
      hidden = true)
  boolean quiet;

  @Override
  public Callable<Integer> read(KilnCommand root, PlainWords words) {
    kiln = root;
    path = words.value();
    while (words.hasNext()) {
      program.read(words.next(), words, entries);
    }
    return this;
  }

  @Override
  public Integer call() {
    // What the program prints, and its warnings, would stand before the line that won.
    var silent = new KilnCommand(kiln.engine(), new PrintWriter(Writer.nullWriter()), kiln.err());
    silent.directory = kiln.directory;
    Result<Output> result =
        kiln.engine().run(program.builder(silent, entries).flag(Request.Flag.TRACE).build());
    if (!(result instanceof Result.Success<Output> success)) {
      var _ = Results.report(result, silent);
      return 1;
    }
    try {
      String between = "";
      for (Answer answer : ResultWhy.of(success.output(), path, program.decryptedValues())) {
        kiln.out().print(between);
        AnswerText.print(answer, kiln.out());
        between = "\n";
      }
    } catch (ViewException e) {
      throw new CommandException(e.getMessage());
    }
    result.diagnostics().stream()
        .filter(warning -> warning.place() == null)
        .forEach(warning -> kiln.err().print(warning.render()));
    return 0;
  }
}
