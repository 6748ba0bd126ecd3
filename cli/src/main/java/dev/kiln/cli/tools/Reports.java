package dev.kiln.cli.tools;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.program.Results;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.tools.report.ReportFormat;
import java.nio.file.Path;
import java.util.List;

/** Prints what {@code lint} and {@code vet} find. */
final class Reports {
  static final String LABEL = "text|github|json";
  static final String HELP = "Print text (the default), GitHub's annotations, or JSON.";

  private Reports() {}

  static ReportFormat format(String name) {
    return switch (name) {
      case "text" -> ReportFormat.TEXT;
      case "github" -> ReportFormat.GITHUB;
      case "json" -> ReportFormat.JSON;
      default ->
          throw new CommandException("the output is text, github or json, not `" + name + "`", 2);
    };
  }

  static void print(List<Diagnostic> diagnostics, ReportFormat format, KilnCommand kiln) {
    List<Diagnostic> shown =
        diagnostics.stream().map(each -> Results.unquoted(each, kiln)).toList();
    String text = format.write(shown, file -> inRepository(file, kiln.directory()));
    kiln.out().print(format == ReportFormat.JSON ? text : Terminal.plain(text));
    Results.adviseOnClusterTypes(diagnostics, kiln);
  }

  /** A job may work in a folder below the root of its checkout. */
  private static String inRepository(String file, Path directory) {
    Path root = Path.of(System.getenv().getOrDefault("GITHUB_WORKSPACE", ""));
    Path path = directory.resolve(file).normalize();
    return path.startsWith(root) ? root.relativize(path).toString() : file;
  }
}
