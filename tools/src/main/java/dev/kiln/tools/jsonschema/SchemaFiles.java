package dev.kiln.tools.jsonschema;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.kiln.engine.format.JsonReader;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.tools.data.DataFile;
import dev.kiln.tools.data.Input;
import dev.kiln.tools.data.Trees;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The files of a schema, and what a {@code $ref} in them names. Nothing is fetched. */
final class SchemaFiles {
  private final Function<String, Optional<Input>> files;
  private final Map<String, Part> roots = new HashMap<>();

  /** The nodes that have an id or an anchor, by their file and that. */
  private final Map<List<String>, Part> named = new HashMap<>();

  /** Takes what gives a file by its path. */
  SchemaFiles(Function<String, Optional<Input>> files) {
    this.files = files;
  }

  Part read(Input input) {
    var root = new Part(Path.of(input.label()).normalize().toString(), "", "", parse(input));
    roots.put(root.file(), root);
    index(root);
    return root;
  }

  static JsonNode parse(Input input) {
    SourceFile source = input.source();
    // A bound is often an integer of more than 64 bits, which the reader of data refuses.
    if (source.text().stripLeading().startsWith("{") && JsonReader.isJson(source.text())) {
      try {
        return JsonMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build()
            .readTree(source.text());
      } catch (JsonProcessingException e) {
        throw new KclError(
            "this is no JSON Schema: a key comes twice, or more follows the schema",
            source.at(e.getLocation().getLineNr(), e.getLocation().getColumnNr()));
      }
    }
    List<DataFile.Document> documents =
        DataFile.read(source, input.syntax(), (value, _) -> value).documents();
    if (documents.size() > 1) {
      throw new KclError(
          "a JSON Schema is one document, and this is a second", documents.get(1).start());
    }
    return Trees.of(documents.getFirst().value());
  }

  private void index(Part part) {
    Map.of("$id", "", "id", "", "$anchor", "#", "$dynamicAnchor", "#")
        .forEach((keyword, prefix) -> {
          JsonNode name = part.json().path(keyword);
          if (name.isTextual()) {
            named.putIfAbsent(
                List.of(part.file(), prefix + name.asText().replaceFirst("#$", "")), part);
          }
        });
    part.entries().values().forEach(this::index);
    part.items().forEach(this::index);
  }

  /** Returns what a reference names, or nothing if that is on another host. */
  Optional<Part> follow(Part reference) {
    String[] halves = reference.json().asText().split("#", 2);
    String fragment = halves.length < 2 ? "" : decoded(halves[1], reference);
    Optional<Part> start =
        halves[0].isEmpty()
            ? Optional.of(descend(root(reference), reference.resource()))
            : document(halves[0], reference);
    return start.map(from -> {
      Part found =
          fragment.isEmpty() || fragment.startsWith("/")
              ? descend(from, fragment)
              : named.get(List.of(from.file(), "#" + fragment));
      if (found == null || found.json().isMissingNode()) {
        throw reference.error("`" + reference.json().asText() + "` names nothing");
      }
      return found;
    });
  }

  private Optional<Part> document(String address, Part reference) {
    String base = root(reference).json().path("$id").asText().replaceFirst("[^/]*$", "");
    Part embedded =
        named.getOrDefault(
            List.of(reference.file(), address),
            named.get(List.of(reference.file(), base + address)));
    if (embedded != null || address.matches("(?s)([A-Za-z][\\w+.-]*:|/).*")) {
      return Optional.ofNullable(embedded);
    }
    String path =
        Path.of(reference.file())
            .resolveSibling(decoded(address, reference))
            .normalize()
            .toString();
    Optional<Part> local =
        Optional.ofNullable(roots.get(path)).or(() -> files.apply(path).map(this::read));
    if (local.isEmpty() && !base.contains("://")) {
      throw reference.error("there is no file " + path);
    }
    return local;
  }

  private Part root(Part part) {
    return roots.getOrDefault(part.file(), part);
  }

  private static Part descend(Part from, String pointer) {
    Part part = from;
    for (String step : pointer.isEmpty() ? new String[0] : pointer.substring(1).split("/", -1)) {
      part = part.child(step.replace("~1", "/").replace("~0", "~"));
    }
    return part;
  }

  private static String decoded(String text, Part reference) {
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException _) {
      throw reference.error("a `%` must be followed by two hexadecimal digits");
    }
  }
}
