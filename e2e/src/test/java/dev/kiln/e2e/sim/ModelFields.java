package dev.kiln.e2e.sim;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Server-side apply and its record of who set which field. Maps are granular, and lists atomic. */
final class ModelFields {
  private static final Set<String> UNTRACKED =
      Set.of(
          "name",
          "namespace",
          "uid",
          "resourceVersion",
          "generation",
          "creationTimestamp",
          "deletionTimestamp",
          "managedFields");

  private record Manager(String name, String operation, String subresource) {}

  private final Map<Manager, Set<List<String>>> sets = new LinkedHashMap<>();

  private ModelFields(JsonNode object) {
    for (JsonNode entry : object.path("metadata").path("managedFields")) {
      Set<List<String>> paths = new HashSet<>();
      read(entry.path("fieldsV1"), List.of(), paths);
      sets.put(
          new Manager(
              entry.path("manager").asText(),
              entry.path("operation").asText(),
              entry.path("subresource").asText()),
          paths);
    }
  }

  private static void read(JsonNode set, List<String> path, Set<List<String>> paths) {
    if (set.isEmpty() && !path.isEmpty()) {
      paths.add(path);
    }
    set.forEachEntry((key, below) -> {
      if (key.startsWith("f:")) {
        read(below, append(path, key.substring(2)), paths);
      }
    });
  }

  /** Returns the object that an apply with force makes of another, which may be empty. */
  static ObjectNode apply(ObjectNode live, ObjectNode body, String name) {
    var fields = new ModelFields(live);
    Map<List<String>, JsonNode> before = leaves(live);
    if (fields.sets.isEmpty() && !before.isEmpty()) {
      fields.sets.put(
          new Manager("before-first-apply", "Update", ""), new HashSet<>(before.keySet()));
    }
    Map<List<String>, JsonNode> applied = leaves(body);
    Set<List<String>> last =
        Objects.requireNonNullElse(
            fields.sets.put(new Manager(name, "Apply", ""), new HashSet<>()), Set.of());
    ObjectNode result = live.deepCopy();
    applied.forEach((path, value) -> {
      if (!value.equals(before.get(path))) {
        fields.sets.values().forEach(set -> set.remove(path));
        parent(result, path).set(path.getLast(), value);
      }
    });
    fields.sets.get(new Manager(name, "Apply", "")).addAll(applied.keySet());
    for (List<String> path : last) {
      if (fields.sets.values().stream().noneMatch(set -> set.contains(path))) {
        remove(result, path);
      }
    }
    return fields.writeTo(result, body.path("apiVersion").asText());
  }

  /** Gives a manager the fields that it has changed by any other kind of write. */
  static ObjectNode update(ObjectNode live, ObjectNode changed, String name, String subresource) {
    var fields = new ModelFields(changed);
    if (fields.sets.isEmpty() && !live.isEmpty()) {
      return changed;
    }
    Map<List<String>, JsonNode> before = leaves(live);
    Map<List<String>, JsonNode> after = leaves(changed);
    after.forEach((path, value) -> {
      if (!value.equals(before.get(path))) {
        fields.sets.values().forEach(set -> set.remove(path));
        fields
            .sets
            .computeIfAbsent(new Manager(name, "Update", subresource), _ -> new HashSet<>())
            .add(path);
      }
    });
    fields.sets.values().forEach(set -> set.retainAll(after.keySet()));
    return fields.writeTo(changed, changed.path("apiVersion").asText());
  }

  private ObjectNode writeTo(ObjectNode object, String apiVersion) {
    ArrayNode entries = object.withObjectProperty("metadata").putArray("managedFields");
    sets.forEach((manager, paths) -> {
      if (!paths.isEmpty()) {
        ObjectNode entry =
            entries
                .addObject()
                .put("manager", manager.name())
                .put("operation", manager.operation())
                .put("apiVersion", apiVersion);
        if (!manager.subresource().isEmpty()) {
          entry.put("subresource", manager.subresource());
        }
        ObjectNode set = entry.putObject("fieldsV1");
        paths.stream()
            .sorted(Comparator.comparing(path -> String.join("\n", path)))
            .forEach(path -> {
              ObjectNode node = set;
              for (String step : path) {
                node = node.withObjectProperty("f:" + step);
              }
            });
      }
    });
    return object;
  }

  private static Map<List<String>, JsonNode> leaves(JsonNode object) {
    Map<List<String>, JsonNode> leaves = new LinkedHashMap<>();
    object.forEachEntry((name, value) -> {
      if (name.equals("metadata")) {
        value.forEachEntry((field, below) -> {
          if (!UNTRACKED.contains(field)) {
            collect(below, List.of(name, field), leaves);
          }
        });
      } else if (name.equals("status") && object.path("kind").asText().equals("KclSource")) {
        leaves.put(List.of(name), value);
      } else if (!name.equals("apiVersion") && !name.equals("kind")) {
        collect(value, List.of(name), leaves);
      }
    });
    return leaves;
  }

  private static void collect(
      JsonNode value, List<String> path, Map<List<String>, JsonNode> leaves) {
    if (value.isObject()) {
      value.forEachEntry((name, below) -> collect(below, append(path, name), leaves));
    } else {
      leaves.put(path, value);
    }
  }

  private static List<String> append(List<String> path, String step) {
    String[] steps = path.toArray(new String[path.size() + 1]);
    steps[path.size()] = step;
    return List.of(steps);
  }

  private static ObjectNode parent(ObjectNode object, List<String> path) {
    ObjectNode node = object;
    for (String step : path.subList(0, path.size() - 1)) {
      node = node.withObjectProperty(step);
    }
    return node;
  }

  private static void remove(ObjectNode object, List<String> path) {
    if (path.size() > 1 && object.get(path.getFirst()) instanceof ObjectNode child) {
      remove(child, path.subList(1, path.size()));
      if (!child.isEmpty()) {
        return;
      }
    }
    object.remove(path.getFirst());
  }
}
