package dev.kiln.cli.render;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.ObjectFiles;
import dev.kiln.cli.command.CommandException;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.render.Data;
import dev.kiln.operator.render.Lookups;
import dev.kiln.operator.render.Query;
import dev.kiln.operator.render.Scopes;
import java.io.PrintWriter;
import java.text.Normalizer;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Answers lookups from the objects in files.
 *
 * @param namespace that of an object that names none
 */
public record LookupsInFiles(List<ObjectFiles.Document> documents, String namespace) {
  /** Returns a reader of the files alone, which tells of a lookup that they leave empty. */
  Lookups.Reader alone(PrintWriter err) {
    return (query, objects) -> {
      List<JsonNode> found =
          ofKind(query).values().stream().filter(object -> selects(query, object)).toList();
      if (found.isEmpty()) {
        err.printf(
            "warning: no file has a %s (%s) that its lookup selects; add one with -f%n",
            query.kind(), query.apiVersion());
      }
      found.forEach(objects);
    };
  }

  /**
   * Returns a reader of a cluster, in which the files' objects take the place of their namesakes.
   */
  public Lookups.Reader over(Lookups.Reader cluster) {
    return (query, objects) -> {
      Map<String, JsonNode> written = ofKind(query);
      cluster.read(
          query,
          object -> {
            if (!written.containsKey(key(object))) {
              objects.accept(object);
            }
          });
      written.values().stream().filter(object -> selects(query, object)).forEach(objects);
    };
  }

  private Map<String, JsonNode> ofKind(Query query) {
    return documents.stream()
        .filter(document ->
            document.object().path("apiVersion").asText().equals(query.apiVersion())
                && hasKind(document, query.kind()))
        .map(document -> stored(document, query))
        .collect(Collectors.toMap(LookupsInFiles::key, Function.identity(), (_, later) -> later));
  }

  /** A kind that is only spelt another way is a mistake, which would leave the object out. */
  private static boolean hasKind(ObjectFiles.Document document, String kind) {
    String written = document.object().path("kind").asText();
    String letters = Normalizer.normalize(written, Normalizer.Form.NFKC).replaceAll("\\W", "");
    CommandException.require(
        document.is(kind) || !letters.equalsIgnoreCase(kind),
        "%s: there is no kind `%s`; write %s".formatted(document.file(), written, kind));
    return document.is(kind);
  }

  private static String key(JsonNode object) {
    return Json.metadata(object, "namespace") + "/" + Json.metadata(object, "name");
  }

  private static boolean selects(Query query, JsonNode object) {
    String home = Json.metadata(object, "namespace");
    return (query.namespace().isEmpty() || home.isEmpty() || home.equals(query.namespace()))
        && (query.name() == null || query.name().equals(Json.metadata(object, "name")))
        && query.selector().matches(object);
  }

  /** Returns an object as an API server would have it. A custom kind may have no namespace. */
  private JsonNode stored(ObjectFiles.Document document, Query query) {
    ObjectNode object = document.object().deepCopy();
    CommandException.require(
        object.at("/metadata/name").isTextual(),
        document.file() + ": a " + query.kind() + " has no metadata.name");
    ObjectId id = Manifest.idOf(object);
    if (Scopes.isBuiltInClusterKind(id)) {
      object.withObjectProperty("metadata").remove("namespace");
    } else if (id.namespace().isEmpty() && (!id.isCustom() || id.isSource())) {
      object.withObjectProperty("metadata").put("namespace", namespace);
    }
    if (id.isSecret()) {
      object.remove(List.of("data", "stringData"));
      Data.of(Kind.SECRET, id.name(), document.object())
          .values()
          .forEach((key, value) ->
              object
                  .withObjectProperty("data")
                  .put(key, Base64.getEncoder().encodeToString(value)));
    }
    return object;
  }
}
