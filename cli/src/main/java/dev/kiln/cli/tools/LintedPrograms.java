package dev.kiln.cli.tools;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.FileErrors;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.program.ProgramOptions;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.tools.lint.Linter;
import dev.kiln.tools.lint.Survey;
import dev.kiln.tools.lint.Survey.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the programs in the folders that {@code lint} is given, and lints each. */
final class LintedPrograms {
  private final KilnCommand kiln;
  private final ProgramOptions options;
  private final Survey survey = new Survey();

  /** The packages whose dependencies cannot be had, which are not asked for again. */
  private final Set<Path> unresolved = new HashSet<>();

  LintedPrograms(KilnCommand kiln, ProgramOptions options) {
    this.kiln = kiln;
    this.options = options;
  }

  List<Diagnostic> diagnostics() {
    return survey.diagnostics();
  }

  /** Lints the program that {@code run} would make of these words. */
  void addEntries(List<String> words) {
    try {
      add(lint(options.request(kiln, words)), Reason.USED);
    } catch (CommandException e) {
      survey.add(unresolved(e));
    }
  }

  void addFolder(Path folder, boolean recursive) {
    if (!visit(folder, recursive)) {
      throw new CommandException(
          "there are no .k files in "
              + folder
              + (recursive ? "" : "; for the folders below it, write DIR/..."));
    }
  }

  /** Returns whether there was anything to lint. Links to folders are not followed. */
  private boolean visit(Path folder, boolean recursive) {
    List<Path> children = children(folder);
    List<String> names =
        children.stream()
            .filter(each -> !Files.isDirectory(each))
            .map(LintedPrograms::name)
            .toList();
    boolean found = lintFolder(folder, names);
    for (Path child : recursive ? children : List.<Path>of()) {
      if (Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)
          && !name(child).matches("vendor|\\..*")) {
        found |= visit(child, true);
      }
    }
    return found;
  }

  /** Lints what {@code run} makes of a folder, and then the files that this leaves out. */
  private boolean lintFolder(Path folder, List<String> names) {
    List<String> all = names.stream().filter(name -> name.endsWith(".k")).toList();
    List<String> inPackage =
        all.stream().filter(name -> !name.startsWith("_") && !name.endsWith("_test.k")).toList();
    if (all.isEmpty() && !names.contains("kcl.yaml") && !names.contains("kcl.mod")) {
      return false;
    }
    Path root = packageOf(folder);
    try {
      if (unresolved.contains(root)) {
        return true;
      }
      Result<Linter.Report> program = lint(folder, List.of());
      boolean named =
          program instanceof Result.Success<Linter.Report> read && read.output().named();
      boolean nothingToRun = inPackage.isEmpty() && lacksEntries(program);
      if (!nothingToRun) {
        add(program, named ? Reason.USED : Reason.PACKAGE);
      }
      if (named && !inPackage.isEmpty()) {
        add(lint(folder, inPackage), Reason.PACKAGE);
      }
      if (all.size() > inPackage.size()) {
        add(lint(folder, all), Reason.FOLDER);
      }
      return !nothingToRun || !all.isEmpty();
    } catch (CommandException e) {
      survey.add(unresolved(e));
      unresolved.add(root);
      return true;
    }
  }

  /** An entry that settings name, and that is missing, has a place in them. */
  private static boolean lacksEntries(Result<Linter.Report> program) {
    return program instanceof Result.Failure<Linter.Report> failure
        && failure.kind() == Result.Kind.MODULE_NOT_FOUND
        && failure.diagnostics().getFirst().place() == null;
  }

  private Result<Linter.Report> lint(Path folder, List<String> files) {
    return lint(options.request(kiln, folder, folder).files(files).build());
  }

  private Result<Linter.Report> lint(Request request) {
    return Linter.lint(kiln.engine(), request);
  }

  private void add(Result<Linter.Report> result, Reason reason) {
    result.diagnostics().forEach(survey::add);
    if (result instanceof Result.Success<Linter.Report> read) {
      survey.add(read.output(), reason);
    }
  }

  /** A fault of a package is a finding. One of the command line ends the command. */
  private static Diagnostic unresolved(CommandException failure) {
    if (failure.getCause() instanceof SourceException cause) {
      return Diagnostic.error(String.valueOf(cause.getMessage()), cause.place());
    }
    throw failure;
  }

  private static Path packageOf(Path folder) {
    return Stream.iterate(folder, Objects::nonNull, Path::getParent)
        .filter(each -> Files.exists(each.resolve("kcl.mod")))
        .findFirst()
        .orElse(folder);
  }

  private static List<Path> children(Path folder) {
    try (Stream<Path> all = Files.list(folder)) {
      return all.sorted().toList();
    } catch (IOException e) {
      throw new CommandException("cannot read " + folder + ": " + FileErrors.why(e));
    }
  }

  private static String name(Path path) {
    return String.valueOf(path.getFileName());
  }
}
