package dev.kiln.sources.schema;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.schema.SchemaFile.Kind;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The module {@code crds}: a package for each group and version, and a file for each kind. */
final class CrdModule {
  private static final Comparator<Kind> ORDER =
      Comparator.comparing(Kind::kind).thenComparing(Kind::group).thenComparing(Kind::version);

  private CrdModule() {}

  static String folder(String group, String version) {
    return "crds/" + Names.identifier(group) + "/" + Names.identifier(version);
  }

  /** Returns one package, from definitions that a server published. */
  static Snapshot of(String folder, Map<String, JsonNode> definitions) {
    SortedMap<Kind, JsonNode> kinds = new TreeMap<>(ORDER);
    definitions.forEach((name, schema) -> {
      Kind kind = Kind.of(schema);
      boolean list = schema.at("/properties/items/items").has("$ref");
      if (kind != null
          && !list
          && !BuiltinModule.owns(name)
          && folder(kind.group(), kind.version()).equals(folder)) {
        kinds.put(kind, schema);
      }
    });
    return write(kinds);
  }

  static Snapshot ofCrds(List<JsonNode> crds) {
    SortedMap<Kind, JsonNode> kinds = new TreeMap<>(ORDER);
    for (JsonNode crd : crds) {
      String subject = "the CRD `" + crd.at("/metadata/name").asText() + "`";
      String group = crd.at("/spec/group").asText();
      String kind = crd.at("/spec/names/kind").asText();
      if (group.isEmpty() || kind.isEmpty() || crd.at("/spec/versions").isEmpty()) {
        throw SourceException.invalid(
            subject + " needs spec.group, spec.names.kind and spec.versions");
      }
      for (JsonNode version : crd.at("/spec/versions")) {
        JsonNode schema = version.at("/schema/openAPIV3Schema");
        if (!schema.isObject() || version.path("name").asText().isEmpty()) {
          throw SourceException.invalid(
              subject + " has a version without a name or a schema.openAPIV3Schema");
        }
        if (version.path("served").asBoolean(true)) {
          JsonNode other = kinds.put(new Kind(group, version.path("name").asText(), kind), schema);
          if (other != null && !other.equals(schema)) {
            throw SourceException.invalid(subject + " is given twice, with different schemas");
          }
        }
      }
    }
    return write(kinds);
  }

  static String asOneText(Map<String, Blob> files) {
    List<String> packages = files.keySet().stream().map(TreePaths::parent).distinct().toList();
    // The packages have schemas of the same names, so they can only be shown one after the other.
    if (packages.size() > 1 || !packages.getFirst().startsWith("crds/")) {
      return files.entrySet().stream()
          .map(file -> "# " + file.getKey() + "\n" + file.getValue().text())
          .collect(joining("\n"));
    }
    Blob objectMeta = BuiltinModule.objectMeta().file(BuiltinModule.STAND_IN).orElseThrow();
    return Stream.concat(files.values().stream(), Stream.of(objectMeta))
        .map(file -> file.text().substring(file.text().indexOf("\nschema ") + 1))
        .map(schemas ->
            schemas.replaceAll("(?m)^(    metadata\\?: )\\w+\\.ObjectMeta$", "$1ObjectMeta"))
        .collect(joining("\n"));
  }

  private static Snapshot write(SortedMap<Kind, JsonNode> kinds) {
    // Kinds take their names first, so that no nested object of another kind can.
    Map<String, Set<String>> taken = new HashMap<>();
    Map<Kind, String> names = new HashMap<>();
    for (Kind kind : kinds.keySet()) {
      Set<String> inPackage =
          taken.computeIfAbsent(folder(kind.group(), kind.version()), _ -> new HashSet<>());
      names.put(kind, Names.unique(Names.identifier(kind.kind()), inPackage));
    }
    Map<String, String> files = new HashMap<>();
    kinds.forEach((kind, schema) -> {
      String folder = folder(kind.group(), kind.version());
      String name = names.getOrDefault(kind, kind.kind());
      var file = new SchemaFile(taken.getOrDefault(folder, Set.of()), true, (_, _) -> "any");
      file.add(name, schema, kind);
      String path = folder + "/" + Names.file(name);
      while (files.putIfAbsent(path, file.text()) != null) {
        path = path.replaceFirst("\\.k$", "_.k");
      }
    });
    return Snapshot.ofText(files);
  }
}
