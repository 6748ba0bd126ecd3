package dev.kiln.cli.mod;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.ManifestCommand;
import dev.kiln.cli.cluster.ObjectPrinter;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.fetch.LocalSources;
import dev.kiln.engine.Request;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.store.Archives;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code kiln pack}. */
@Command(
    name = "pack",
    description =
        "Prints a ConfigMap and a KclSource for a folder, without hidden and git-ignored files.")
public final class PackCommand extends ManifestCommand {
  private static final int CONFIG_MAP_BYTES = 1 << 20;
  private static final int READABLE_BYTES = 100 << 10;

  /** Plain {@code kubectl apply} copies an object into an annotation, which holds this much. */
  private static final int ANNOTATION_BYTES = 256 << 10;

  private static final String LABEL = "[a-z0-9]([-a-z0-9]*[a-z0-9])?";

  @Parameters(
      paramLabel = "DIR",
      description = "The folder. Entry files and imports outside it are packed too.")
  private Path folder = Path.of("");

  @Option(
      names = "--name",
      required = true,
      paramLabel = "NAME",
      description = "The KclSource's name. The ConfigMap's is NAME-source.")
  private String name = "";

  @Option(
      names = "--path",
      paramLabel = "DIR",
      description = "The program's folder, inside DIR. Default: DIR itself.")
  private String path = "";

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "The namespace of both objects.")
  private @Nullable String namespace;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "yaml (default) or json.")
  private String format = "yaml";

  @Override
  protected int execute() {
    boolean json = ObjectPrinter.isJson(format);
    if (!name.matches("(?=.{1,246}$)" + LABEL + "(\\." + LABEL + ")*")) {
      throw new CommandException(
          "--name "
              + name
              + ": a name is lower-case letters and digits, with `-` or `.` between them, and at most 246 characters",
          2);
    }
    Path named = kiln.directory().resolve(folder);
    if (!Files.isDirectory(named)) {
      throw new CommandException(folder + ": no such folder");
    }
    String inside = TreePaths.normalize(path).orElseThrow(this::noSuchPath);
    Reach reach = Reach.of(kiln, named, inside);
    Snapshot files = new PackedFiles(kiln, folder, reach, PackRules.CONFIG_MAP).read();
    String program = inside.isEmpty() ? reach.folder() : TreePaths.join(reach.folder(), inside);
    if (files.folder(program).isEmpty()) {
      throw noSuchPath();
    }
    requireOwnPaths(new Mount(files, program));
    requireEntries(files, program);

    ObjectNode source = object(Resource.KCL_SOURCES, name);
    ObjectNode spec = source.putObject("spec");
    spec.putObject("source").putObject("configMap").put("name", configMapName());
    if (!program.isEmpty()) {
      spec.put("path", program);
    }
    kiln.out().print(ObjectPrinter.stream(List.of(configMap(files), source), json));
    return 0;
  }

  /** An app's own ConfigMap often has the app's name. */
  private String configMapName() {
    return name + "-source";
  }

  /** A path dependency outside the folder would fail only once it was in the cluster. */
  private void requireOwnPaths(Mount program) {
    try {
      LocalSources.in(kiln.directory()).withoutDownloads(program);
    } catch (SourceException e) {
      if (e.kind() == SourceException.Kind.INVALID) {
        String advice =
            String.valueOf(e.getMessage()).contains("leaves its source")
                ? "\nPack a folder that holds both, and name the program's with --path."
                : "";
        throw new CommandException(LocalSources.failure(e).getMessage() + advice);
      }
    }
  }

  /** So would an entry that does not exist, or one that could not be packed. */
  private void requireEntries(Snapshot files, String program) {
    for (Diagnostic each :
        kiln.engine().graph(Request.builder(files).folder(program).build()).diagnostics()) {
      if (each.message()
          .matches("(?s)cannot find the entry file .*|the path .* leaves the source")) {
        throw new CommandException(
            each.render().replaceFirst("^error: ", "")
                + "Check that it exists. If so, pack a folder that holds it, and name the program's with --path.");
      }
    }
  }

  /** A small, flat folder of text stays readable. Any other becomes one archive. */
  private ObjectNode configMap(Snapshot files) {
    ObjectNode configMap = object(Resource.CONFIG_MAPS, configMapName());
    if (files.size() <= READABLE_BYTES
        && files.files().entrySet().stream().allMatch(PackCommand::fitsAsKey)) {
      files
          .files()
          .forEach((key, blob) -> configMap.withObjectProperty("data").put(key, blob.text()));
      return configMap;
    }
    byte[] archive = Archives.pack(files);
    if (archive.length > CONFIG_MAP_BYTES - 100) {
      throw PackRules.CONFIG_MAP.tooLarge(folder, "is more than 1 MiB when compressed");
    }
    configMap
        .putObject("binaryData")
        .put("source.tar.gz", Base64.getEncoder().encodeToString(archive));
    if (configMap.toString().length() > ANNOTATION_BYTES - 1024) {
      kiln.err()
          .println(
              "warning: the ConfigMap is too large for plain `kubectl apply`; add --server-side");
    }
    return configMap;
  }

  private static boolean fitsAsKey(Map.Entry<String, Blob> file) {
    Blob blob = file.getValue();
    return file.getKey().matches("[\\w.-]{1,253}")
        && Arrays.equals(blob.bytes(), blob.text().getBytes(UTF_8));
  }

  private CommandException noSuchPath() {
    return new CommandException("--path " + path + ": no such folder inside " + folder);
  }

  private ObjectNode object(Resource resource, String objectName) {
    ObjectNode object =
        Json.object().put("apiVersion", resource.apiVersion()).put("kind", resource.kind());
    ObjectNode metadata = object.putObject("metadata").put("name", objectName);
    if (namespace != null) {
      metadata.put("namespace", namespace);
    }
    return object;
  }
}
