package dev.kiln.cli.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.cli.cluster.ClusterOptions;
import dev.kiln.cli.cluster.ManifestCommand;
import dev.kiln.cli.cluster.ObjectFiles;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.FileErrors;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.operator.cluster.Schemas;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.schema.ClusterTypes;
import dev.kiln.sources.store.Walk;
import dev.kiln.sources.store.WholeFile;
import dev.kiln.view.cluster.Connection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code kiln import}. */
@Command(
    name = "import",
    description =
        "Writes KCL schemas from a cluster or from CRD files, as the modules k8s and crds.")
public final class ImportCommand extends ManifestCommand {
  @Mixin private ClusterOptions cluster = new ClusterOptions();

  @Parameters(
      paramLabel = "FILE",
      description = "Files or folders of CRDs; - is standard input. Default: the cluster.")
  private List<Path> arguments = new ArrayList<>();

  @Option(
      names = {"-f", "--filename"},
      paramLabel = "FILE",
      description = "The same as FILE.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "DIR",
      description = "Where to write. Default: the working directory.")
  private Path output = Path.of("");

  @Option(
      names = "--only",
      paramLabel = "MODULE",
      description = "Write only this module, such as crds or crds.cert_manager_io.")
  private List<String> only = new ArrayList<>();

  @Override
  protected int execute() {
    Path folder = kiln.directory().resolve(output);
    List<Path> inputs = Stream.concat(arguments.stream(), files.stream()).toList();
    Map<String, Blob> schemas = new TreeMap<>();
    if (inputs.isEmpty()) {
      try (Connection connection = cluster.connect(kiln.directory())) {
        collect(Schemas.of(connection.server()).view(), schemas);
      }
    } else {
      collect(ClusterTypes.objectMeta(), schemas);
      // The stand-in never replaces a cluster's own ObjectMeta.
      schemas.keySet().removeIf(path -> Files.exists(folder.resolve(path)));
      collect(ClusterTypes.ofCrds(crds(inputs)), schemas);
    }
    if (schemas.isEmpty()) {
      throw new CommandException(
          "there is no schema to write" + (only.isEmpty() ? "" : " in " + String.join(", ", only)));
    }
    write(schemas, folder);
    schemas.keySet().stream()
        .map(path -> TreePaths.parent(path).replace('/', '.'))
        .distinct()
        .forEach(kiln.out()::println);
    return 0;
  }

  private List<JsonNode> crds(List<Path> inputs) {
    List<JsonNode> crds =
        ObjectFiles.read(kiln.directory(), inputs).stream()
            .filter(each -> each.is(ObjectId.CRD))
            .map(ObjectFiles.Document::object)
            .toList();
    if (crds.isEmpty()) {
      throw new CommandException(
          "there is no CustomResourceDefinition in " + ObjectId.list(inputs));
    }
    return crds;
  }

  private void collect(Tree tree, Map<String, Blob> schemas) {
    List<String> folders = only.stream().map(module -> module.replace('.', '/')).toList();
    Walk.files(
        new Mount(tree, ""),
        path ->
            folders.isEmpty()
                || folders.stream()
                    .anyMatch(f -> TreePaths.within(f, path) || TreePaths.within(path, f)),
        schemas::put);
  }

  /** Replaces what Kiln wrote before, and nothing else. */
  private static void write(Map<String, Blob> schemas, Path folder) {
    try {
      for (String name : schemas.keySet()) {
        Path path = folder.resolve(name);
        if (Files.exists(path) && !ClusterTypes.isGenerated(Blob.of(Files.readAllBytes(path)))) {
          throw new CommandException(
              path
                  + " was not written by Kiln, so nothing was written; choose another folder with -o");
        }
      }
      for (var schema : schemas.entrySet()) {
        Path path = folder.resolve(schema.getKey());
        Files.createDirectories(path.getParent());
        WholeFile.write(path, schema.getValue().bytes());
      }
      for (String module :
          schemas.keySet().stream().map(path -> path.split("/", 2)[0]).distinct().toList()) {
        writeModFile(folder, module);
      }
    } catch (IOException e) {
      throw new CommandException("cannot write to " + folder + ": " + FileErrors.why(e));
    }
  }

  /**
   * {@code kcl} takes a folder for a package only if it has a {@code kcl.mod}. In a folder that
   * also has the user's code, such a file would change where that code's imports start.
   */
  private static void writeModFile(Path folder, String module) throws IOException {
    Path mod = folder.resolve(module).resolve("kcl.mod");
    if (Files.exists(mod)) {
      return;
    }
    List<Blob> code = new ArrayList<>();
    Walk.files(
        new Mount(new FolderTree(folder), module),
        _ -> true,
        (path, blob) -> {
          if (path.endsWith(".k")) {
            code.add(blob);
          }
        });
    if (code.stream().allMatch(ClusterTypes::isGenerated)) {
      String text = "[package]\nname = \"" + module + "\"\nversion = \"0.0.1\"\n";
      WholeFile.write(mod, text.getBytes(UTF_8));
    }
  }
}
