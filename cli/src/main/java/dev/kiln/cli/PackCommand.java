package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.mod.DependencyRequest;
import dev.kiln.sources.store.Archives;
import dev.kiln.sources.store.Walk;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code kiln pack}. */
@Command(
    name = "pack",
    description =
        "Prints a ConfigMap and a KclSource for a folder, without hidden and git-ignored files.")
final class PackCommand extends ManifestCommand {
  private static final int CONFIG_MAP_BYTES = 1 << 20;
  private static final int READABLE_BYTES = 100 << 10;

  /** Plain {@code kubectl apply} copies an object into an annotation, which holds this much. */
  private static final int ANNOTATION_BYTES = 256 << 10;

  private static final String LABEL = "[a-z0-9]([-a-z0-9]*[a-z0-9])?";

  @Parameters(
      paramLabel = "DIR",
      description = "The folder, with all that the program imports by path.")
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
  int execute() {
    boolean json = ObjectPrinter.isJson(format);
    if (!name.matches("(?=.{1,246}$)" + LABEL + "(\\." + LABEL + ")*")) {
      throw new CommandException(
          "--name "
              + name
              + ": a name is lower-case letters and digits, with `-` or `.` between them, and at most 246 characters",
          2);
    }
    Snapshot files = files();
    String program =
        TreePaths.normalize(path)
            .filter(inside -> files.folder(inside).isPresent())
            .orElseThrow(
                () -> new CommandException("--path " + path + ": no such folder inside " + folder));
    requireOwnPaths(new Mount(files, program));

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

  private Snapshot files() {
    var tree = new FolderTree(kiln.directory().resolve(folder));
    if (tree.folder("").isEmpty()) {
      throw new CommandException(folder + ": no such folder");
    }
    Map<String, Blob> files = new TreeMap<>();
    var bytes = new AtomicLong();
    var rules = new IgnoreRules(tree.onDisk(""), kiln.directory());
    Walk.files(
        new Mount(tree, ""),
        each ->
            !TreePaths.name(each).startsWith(".")
                && isKept(rules, each)
                && staysInside(tree, rules, each),
        (each, blob) -> {
          if (PrivateKeys.areIn(blob)) {
            throw new CommandException(
                folder.resolve(each)
                    + " holds a private key, which all who may read the ConfigMap would get; name the file in .gitignore, and give the key to the program from a Secret with spec.argumentsFrom");
          }
          files.put(each, blob);
          SourceLimits most = SourceLimits.CONFIG_MAP;
          if (bytes.addAndGet(blob.size()) > most.bytes()) {
            throw tooLarge("holds more than " + (most.bytes() >> 20) + " MiB");
          } else if (files.size() > most.files()) {
            throw tooLarge("holds more than " + most.files() + " files");
          }
        });
    if (files.keySet().stream().noneMatch(each -> each.endsWith(".k"))) {
      throw new CommandException(folder + " has no .k file");
    }
    return Snapshot.of(files);
  }

  /** Says what is left out, as the program may need it. */
  private boolean isKept(IgnoreRules rules, String path) {
    boolean ignored = rules.ignores(path);
    if (ignored) {
      kiln.err().println("warning: " + folder.resolve(path) + " is left out, as git ignores it");
    }
    return !ignored;
  }

  /** A link that leaves the folder would put any file of this machine into the cluster. */
  private boolean staysInside(FolderTree tree, IgnoreRules rules, String path) {
    if (tree.brokenLink(path).isPresent()) {
      throw new CommandException(
          folder.resolve(path)
              + " is a link whose target does not exist; point it at the target's new name, or delete it");
    }
    try {
      Path real = tree.onDisk(path).toRealPath();
      if (!real.startsWith(tree.onDisk("").toRealPath())) {
        throw new CommandException(
            folder.resolve(path)
                + " links to "
                + real
                + ", outside the folder; pack one that holds both, and name the program's with --path");
      }
      String target = tree.onDisk("").toRealPath().relativize(real).toString();
      if (!target.equals(path) && rules.ignores(target)) {
        throw new CommandException(
            folder.resolve(path)
                + " links to "
                + folder.resolve(target)
                + ", which git ignores; remove the link, or name it in .gitignore too");
      }
      for (String above = path; !above.isEmpty(); ) {
        above = TreePaths.parent(above);
        if (tree.onDisk(above).toRealPath().startsWith(real)) {
          throw new CommandException(folder.resolve(path) + " links to a folder that holds it");
        }
      }
      return true;
    } catch (IOException e) {
      throw new CommandException(folder.resolve(path) + ": cannot be read");
    }
  }

  /** A path dependency outside the folder would fail only once it was in the cluster. */
  private void requireOwnPaths(Mount program) {
    try {
      LocalSources.in(kiln.directory())
          .sources()
          .dependencies(
              new DependencyRequest(
                  program,
                  Map.of(),
                  Keychain.NONE,
                  Duration.ZERO,
                  Set.of(DependencyRequest.Option.OFFLINE)));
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
      throw tooLarge("is more than 1 MiB when compressed");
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

  private CommandException tooLarge(String how) {
    return new CommandException(
        folder + " " + how + ", which no ConfigMap can hold; use a git or OCI source");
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
