package dev.kiln.cli.tools;

import dev.kiln.cli.cluster.ObjectFiles;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.PlainCommand;
import dev.kiln.cli.command.PlainWords;
import dev.kiln.cli.program.ProgramOptions;
import dev.kiln.engine.Request;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.tools.data.DataFile;
import dev.kiln.tools.data.Input;
import dev.kiln.tools.report.ReportFormat;
import dev.kiln.tools.vet.Validator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code kiln vet}. */
@Command(name = "vet", description = "Validates YAML or JSON against a KCL schema.")
@SuppressWarnings("NullAway.Init")
public final class VetCommand implements Callable<Integer>, PlainCommand {
  @ParentCommand private KilnCommand kiln;
  @Mixin private ProgramOptions program = new ProgramOptions();

  @Parameters(
      arity = "2..*",
      paramLabel = "DATA... SCHEMA_FILE",
      hideParamSyntax = true,
      description = "Files or folders of data, or - for standard input; then the KCL file.")
  private List<String> operands = new ArrayList<>();

  @Option(
      names = {"-s", "--schema"},
      paramLabel = "NAME",
      description = "The schema or type to use. Default: the file's first schema.")
  private @Nullable String schema;

  @Option(
      names = {"-a", "--attribute_name"},
      paramLabel = "NAME",
      description = "Let the file's statements read each document as NAME.")
  private @Nullable String variable;

  @Option(
      names = "--format",
      paramLabel = "yaml|json",
      description = "How to read the data. Default: JSON for a .json file, and else YAML.")
  private @Nullable String format;

  @Option(
      names = {"-o", "--output"},
      paramLabel = Reports.LABEL,
      description = Reports.HELP)
  private String output = "text";

  @Override
  public Callable<Integer> read(KilnCommand root, PlainWords words) {
    kiln = root;
    boolean flagged = false;
    while (words.hasNext()) {
      String word = words.next();
      flagged |= word.startsWith("-");
      switch (word) {
        case "-s", "--schema" -> schema = words.onlyValue("-s");
        case "-o", "--output" -> output = words.onlyValue("-o");
        case "--format" -> format = words.onlyValue("--format");
        default -> {
          // picocli wants the files side by side, so here they come first.
          words.require(word.startsWith("-") || !flagged);
          program.read(word, words, operands);
        }
      }
    }
    words.require(operands.size() >= 2);
    return this;
  }

  @Override
  public Integer call() {
    ReportFormat report = Reports.format(output);
    var validator = new Validator(schema, variable, syntax());
    CommandException.require(
        !ObjectFiles.EXTENSION.matcher(operands.getLast()).matches(),
        "the KCL file comes last; to use a JSON Schema, turn it into one with `kiln import`");
    List<Path> names = operands.subList(0, operands.size() - 1).stream().map(Path::of).toList();
    List<Input> inputs = new ArrayList<>();
    ObjectFiles.forEach(
        kiln.directory(), names, (file, content) -> inputs.add(new Input(file, content)));
    if (inputs.isEmpty()) {
      throw new CommandException("there is no file of YAML or JSON in " + names.getFirst());
    }
    List<Diagnostic> found = validator.validate(kiln.engine(), request(), inputs);
    Reports.print(found, report, kiln);
    boolean valid = found.stream().noneMatch(each -> each.severity() == Diagnostic.Severity.ERROR);
    if (valid && report == ReportFormat.TEXT) {
      kiln.out().println("Validate success!");
    }
    return valid ? 0 : 1;
  }

  /** What the schema prints goes to standard error, as it would spoil the report. */
  private Request request() {
    var aside = new KilnCommand(kiln.engine(), kiln.err(), kiln.err());
    aside.directory = kiln.directory();
    return program.request(aside, List.of(operands.getLast()));
  }

  private DataFile.@Nullable Syntax syntax() {
    return switch (format) {
      case null -> null;
      case "json" -> DataFile.Syntax.JSON;
      case "yaml", "yml" -> DataFile.Syntax.YAML;
      default ->
          throw new CommandException(
              "--format is that of the data, yaml or json; for the report, use -o", 2);
    };
  }
}
