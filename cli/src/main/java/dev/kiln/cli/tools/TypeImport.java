package dev.kiln.cli.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.cli.cluster.ClusterOptions;
import dev.kiln.cli.cluster.ObjectFiles;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.FileErrors;
import dev.kiln.cli.command.KilnCommand;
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
import dev.kiln.tools.data.Input;
import dev.kiln.view.cluster.Connection;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Imports the types of a cluster or of CRDs, as the modules {@code k8s} and {@code crds}.
 *
 * @param only the modules to write, or none for all
 * @param folder where to write them, or null to print them
 */
record TypeImport(KilnCommand kiln, List<String> only, @Nullable Path folder) {
  void fromCluster(ClusterOptions cluster) {
    Map<String, Blob> schemas = new TreeMap<>();
    try (Connection connection = cluster.connect(kiln.directory())) {
      collect(Schemas.of(connection.server()).view(), schemas);
    }
    deliver(schemas);
  }

  void fromCrds(List<JsonNode> crds) {
    Map<String, Blob> schemas = new TreeMap<>();
    if (folder != null) {
      collect(ClusterTypes.objectMeta(), schemas);
      // The stand-in never replaces a cluster's own ObjectMeta.
      schemas.keySet().stream()
          .filter(path -> Files.exists(requireNonNull(folder).resolve(path)))
          .toList()
          .forEach(schemas::remove);
    }
    collect(ClusterTypes.ofCrds(crds), schemas);
    deliver(schemas);
  }

  /** Returns the CRDs among the objects of files. */
  static List<JsonNode> crds(List<Input> inputs) {
    List<ObjectFiles.Document> documents = new ArrayList<>();
    try {
      for (Input input : inputs) {
        ObjectFiles.parse(input.label(), new ByteArrayInputStream(input.content()), documents);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return documents.stream()
        .filter(each -> each.is(ObjectId.CRD))
        .map(ObjectFiles.Document::object)
        .toList();
  }

  private void deliver(Map<String, Blob> schemas) {
    if (schemas.isEmpty()) {
      throw new CommandException(
          "there is no schema to write" + (only.isEmpty() ? "" : " in " + String.join(", ", only)));
    }
    if (folder == null) {
      kiln.out().print(ClusterTypes.asOneText(schemas));
      return;
    }
    write(schemas, folder);
    schemas.keySet().stream()
        .map(path -> TreePaths.parent(path).replace('/', '.'))
        .distinct()
        .forEach(kiln.out()::println);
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
