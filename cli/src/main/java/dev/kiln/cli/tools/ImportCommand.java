package dev.kiln.cli.tools;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.cli.cluster.ClusterOptions;
import dev.kiln.cli.cluster.ManifestCommand;
import dev.kiln.cli.cluster.ObjectFiles;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.PlainCommand;
import dev.kiln.cli.command.PlainWords;
import dev.kiln.engine.tree.Blob;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.tools.data.Input;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code kiln import}. */
@Command(
    name = "import",
    description =
        "Turns YAML and JSON into KCL, and a JSON Schema, CRDs or a cluster's types into schemas.")
public final class ImportCommand extends ManifestCommand implements PlainCommand {
  private static final List<String> MODES =
      List.of("auto", "yaml", "json", "jsonschema", "openapi", "crd");

  /** Stands for a bare {@code -f}. An empty name is an unset variable, and must not force. */
  private static final String NO_FILE = "<force>";

  @Mixin private ClusterOptions cluster = new ClusterOptions();

  @Parameters(
      paramLabel = "FILE",
      description = "Files or folders; - is standard input. Default: the cluster's types.")
  private List<Path> arguments = new ArrayList<>();

  @Option(
      names = {"-f", "--filename"},
      arity = "0..1",
      fallbackValue = NO_FILE,
      paramLabel = "FILE",
      description = "The same as FILE. With none after it, the same as --force, as in kcl.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = {"-m", "--mode"},
      paramLabel = "MODE",
      description = "yaml, json, jsonschema, openapi or crd. Default: auto, by the content.")
  private String mode = "auto";

  @Option(
      names = {"-o", "--output"},
      paramLabel = "DIR|FILE.k|-",
      description = "Where to write; - prints. Default: the working directory.")
  private Path output = Path.of("");

  @Option(names = "--force", description = "Replace a .k file that has other content.")
  private boolean force;

  @Option(
      names = "--only",
      paramLabel = "MODULE",
      description = "Of types, write only this module, such as crds or crds.cert_manager_io.")
  private List<String> only = new ArrayList<>();

  /** For {@code kcl}, this passes over a validation that Kiln does not make. */
  @Option(
      names = {"-s", "--skip-validation"},
      hidden = true)
  boolean ignored;

  @Override
  public Callable<Integer> read(KilnCommand root, PlainWords words) {
    kiln = root;
    while (words.hasNext()) {
      String word = words.next();
      switch (word) {
        case "-m", "--mode" -> mode = words.onlyValue("-m");
        case "-o", "--output" -> output = Path.of(words.onlyValue("-o"));
        case "--force" -> force = words.once("--force");
        default -> arguments.add(Path.of(words.operand(word)));
      }
    }
    return this;
  }

  @Override
  protected int execute() {
    CommandException.require(MODES.contains(mode), "-m takes one of " + String.join(", ", MODES));
    boolean typesAreAsked = mode.equals("crd") || (mode.equals("auto") && !only.isEmpty());
    CommandException.require(
        only.isEmpty() || typesAreAsked, "--only is for CRDs and a cluster's types");
    Path target = output.toString().equals("-") ? null : kiln.directory().resolve(output);
    force |= files.removeIf(Path.of(NO_FILE)::equals);
    List<Path> names = Stream.concat(arguments.stream(), files.stream()).toList();
    if (names.isEmpty()) {
      CommandException.require(
          mode.equals("auto") || typesAreAsked, "-m " + mode + " needs a FILE");
      new TypeImport(kiln, only, target).fromCluster(cluster);
      return 0;
    }
    List<Input> inputs = new ArrayList<>();
    ObjectFiles.forEach(
        kiln.directory(), names, (file, content) -> inputs.add(new Input(file, content)));
    List<JsonNode> crds =
        typesAreAsked
                || (mode.equals("auto") && inputs.stream().anyMatch(ImportCommand::mentionsCrd))
            ? TypeImport.crds(inputs)
            : List.of();
    if (!crds.isEmpty()) {
      new TypeImport(kiln, only, target).fromCrds(crds);
      return 0;
    } else if (typesAreAsked || inputs.isEmpty()) {
      String wanted = typesAreAsked ? ObjectId.CRD : "file of YAML or JSON";
      throw new CommandException("there is no " + wanted + " in " + ObjectId.list(names));
    }
    return new FileImport(kiln, mode, target, force).run(inputs);
  }

  /** Without its zero bytes, ASCII in UTF-16 reads as it does in UTF-8. */
  private static boolean mentionsCrd(Input input) {
    return Blob.of(input.content()).text().replace("\0", "").contains(ObjectId.CRD);
  }
}
