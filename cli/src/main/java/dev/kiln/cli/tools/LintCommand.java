package dev.kiln.cli.tools;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.PlainCommand;
import dev.kiln.cli.command.PlainWords;
import dev.kiln.cli.program.ProgramOptions;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.tools.report.ReportFormat;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code kiln lint}. */
@Command(name = "lint", description = "Reports the errors and warnings of KCL, without running it.")
@SuppressWarnings("NullAway.Init")
public final class LintCommand implements Callable<Integer>, PlainCommand {
  private static final String RECURSIVE = "...";

  @ParentCommand private KilnCommand kiln;
  @Mixin private ProgramOptions program = new ProgramOptions();

  @Parameters(
      paramLabel = "FILE|DIR|DIR/...",
      description = "The files of one program, a folder, or all below one. Default: this folder.")
  private List<String> targets = new ArrayList<>();

  @Option(
      names = {"-o", "--output", "--format"},
      paramLabel = Reports.LABEL,
      description = Reports.HELP)
  private String output = "text";

  @Option(
      names = {"-q", "--quiet"},
      description = "Print nothing: only set the exit code.")
  private boolean quiet;

  @Override
  public Callable<Integer> read(KilnCommand root, PlainWords words) {
    kiln = root;
    while (words.hasNext()) {
      String word = words.next();
      switch (word) {
        case "-o", "--output", "--format" -> output = words.onlyValue("-o");
        case "-q", "--quiet" -> quiet = words.once("-q");
        default -> program.read(word, words, targets);
      }
    }
    return this;
  }

  @Override
  public Integer call() {
    ReportFormat format = Reports.format(output);
    var programs = new LintedPrograms(kiln, program);
    List<String> files = new ArrayList<>();
    for (String target : targets) {
      boolean recursive = target.endsWith(RECURSIVE);
      String name = target.substring(0, target.length() - (recursive ? RECURSIVE.length() : 0));
      Path path = kiln.directory().resolve(name).normalize();
      if (Files.isDirectory(path)) {
        programs.addFolder(path, recursive);
      } else if (recursive) {
        throw new CommandException(name + ": no such folder");
      } else {
        files.add(target);
      }
    }
    if (!files.isEmpty() || (targets.isEmpty() && program.namesSettings())) {
      programs.addEntries(files);
    } else if (targets.isEmpty()) {
      programs.addFolder(kiln.directory(), false);
    }
    List<Diagnostic> found = programs.diagnostics();
    if (!quiet) {
      Reports.print(found, format, kiln);
    }
    return found.isEmpty() ? 0 : 1;
  }
}
