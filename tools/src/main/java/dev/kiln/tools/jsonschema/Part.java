package dev.kiln.tools.jsonschema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.engine.source.KclError;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A node of a schema's file.
 *
 * @param pointer where it is in the file, as a JSON pointer
 * @param resource the pointer of the nearest node with an {@code $id}, where {@code #} starts
 */
record Part(String file, String pointer, String resource, JsonNode json) {
  Part child(String key) {
    JsonNode child =
        json.isArray() && key.matches("[0-9]{1,9}")
            ? json.path(Integer.parseInt(key))
            : json.path(key);
    String inner = pointer + "/" + key.replace("~", "~0").replace("/", "~1");
    boolean isResource =
        child.path("$id").isTextual() && !child.path("$id").asText().startsWith("#");
    return new Part(file, inner, isResource ? inner : resource, child);
  }

  boolean has(String key) {
    return json.has(key);
  }

  /** Returns the items of a list, and none of anything else. */
  List<Part> items() {
    return IntStream.range(0, json.isArray() ? json.size() : 0)
        .mapToObj(i -> child(Integer.toString(i)))
        .toList();
  }

  Map<String, Part> entries() {
    Map<String, Part> entries = new LinkedHashMap<>();
    json.forEachEntry((key, _) -> entries.put(key, child(key)));
    return entries;
  }

  /** Returns the strings of a list. */
  List<String> texts() {
    return items().stream().map(item -> item.json.asText()).toList();
  }

  /** Returns a name that no other node has. */
  String where() {
    return file + "#" + pointer;
  }

  KclError error(String problem) {
    return new KclError(where() + ": " + problem);
  }
}
