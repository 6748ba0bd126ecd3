package dev.kiln.operator.render;

import dev.kiln.crds.Reason;
import dev.kiln.engine.Output;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Inventory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the Kubernetes objects in a program's result, and refuses what only looks like one. */
final class ObjectFinder {
  /** A whole object: it has an apiVersion, a kind and a name. */
  record Found(Map<?, ?> object, @Nullable Place origin) {}

  /** An object may be found under several names, and still counts once. */
  private static final int MAX_FOUND = 10 * Inventory.MAX_OBJECTS;

  private final Output output;
  private final List<Found> found = new ArrayList<>();
  private final List<Failure> failures = new ArrayList<>();

  private ObjectFinder(Output output) {
    this.output = output;
  }

  static List<Found> find(Output output) {
    var finder = new ObjectFinder(output);
    if (output.isStream()) {
      finder.members(output.documents(), "yaml_stream", null);
    } else {
      output.documents().forEach(finder::result);
    }
    if (!finder.failures.isEmpty()) {
      throw Failure.first(finder.failures).exception();
    }
    return finder.found;
  }

  private void result(@Nullable Object result) {
    if (result instanceof Map<?, ?> map && map.get("items") instanceof List<?> items) {
      members(items, "items", null);
    } else if (result instanceof Map<?, ?> map
        && marks(map) == 2
        && !map.containsKey("kind") != !map.containsKey("apiVersion")) {
      // Top-level names such as `metadata` and `kind` are often just variables.
      int before = found.size();
      map.forEach((key, value) -> search(value, key.toString()));
      if (found.size() == before) {
        member(map, "the result", null);
      }
    } else {
      search(result, "");
    }
  }

  private void members(List<?> list, String path, @Nullable Place around) {
    for (int i = 0; i < list.size(); i++) {
      member(list.get(i), path + "[" + i + "]", around);
    }
  }

  private void member(@Nullable Object value, String path, @Nullable Place around) {
    if (!(value instanceof Map<?, ?> map)) {
      String is =
          value == null
              ? "None"
              : value instanceof List
                  ? "a list"
                  : value instanceof String ? "a string" : "a number or a bool";
      refuse(
          path
              + " is "
              + is
              + ", not an object"
              + (value instanceof List ? "; unpack it with *" : ""),
          around);
      return;
    }
    Place origin = output.origin(map).orElse(around);
    if (isList(map)) {
      members(
          map.get("items") instanceof List<?> items ? items : List.of(), path + ".items", origin);
      return;
    }
    Object name = map.get("metadata") instanceof Map<?, ?> metadata ? metadata.get("name") : null;
    List<String> lacking = new ArrayList<>();
    need(map.get("apiVersion"), "apiVersion", lacking);
    need(map.get("kind"), "kind", lacking);
    need(name, "metadata.name", lacking);
    if (lacking.isEmpty()) {
      found.add(new Found(map, origin));
      if (found.size() > MAX_FOUND) {
        throw ManifestBuilder.tooMany().exception();
      }
    } else {
      refuse(
          path + " is not a whole object: it needs a string for " + String.join(" and ", lacking),
          origin);
    }
  }

  private static void need(@Nullable Object value, String field, List<String> lacking) {
    if (!(value instanceof String text) || text.isEmpty()) {
      lacking.add(field);
    }
  }

  private void search(@Nullable Object value, String path) {
    if (value instanceof Map<?, ?> map && (marks(map) >= 2 || isList(map))) {
      member(map, path.isEmpty() ? "the result" : path, null);
    } else if (value instanceof Map<?, ?> map) {
      map.forEach(
          (key, child) -> search(child, path.isEmpty() ? key.toString() : path + "." + key));
    } else if (value instanceof List<?> list) {
      for (int i = 0; i < list.size(); i++) {
        search(list.get(i), path + "[" + i + "]");
      }
    }
  }

  private static long marks(Map<?, ?> map) {
    return Stream.of("apiVersion", "kind", "metadata").filter(key -> map.get(key) != null).count();
  }

  /** A {@code List}, or a typed one such as {@code PodList}, which has no name. */
  static boolean isList(Map<?, ?> map) {
    Object items = map.get("items");
    if ("List".equals(map.get("kind"))) {
      return items == null || items instanceof List;
    }
    boolean named =
        map.get("metadata") instanceof Map<?, ?> metadata && metadata.get("name") != null;
    return map.get("kind") instanceof String kind
        && kind.endsWith("List")
        && items instanceof List
        && !named;
  }

  private void refuse(String message, @Nullable Place place) {
    failures.add(Failure.permanent(Reason.INVALID_MANIFEST, message).at(place));
    if (failures.size() == Failure.ENOUGH) {
      throw Failure.first(failures).exception();
    }
  }
}
