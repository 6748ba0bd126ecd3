package dev.kiln.operator.manifest;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Arithmetic on the {@code fieldsV1} trees of {@code managedFields}. A key is {@code f:} and a
 * field's name, {@code k:} and the keys of a list's member, {@code v:} and a set's member, or a dot
 * for the node itself. An empty node is a field that is owned whole.
 */
public final class FieldSets {
  private FieldSets() {}

  /** Adds all of one set to another. */
  public static void addAll(ObjectNode into, JsonNode from) {
    for (var field : from.properties()) {
      if (into.get(field.getKey()) instanceof ObjectNode known) {
        if (known.isEmpty() != field.getValue().isEmpty()) {
          known.putObject(".");
        }
        addAll(known, field.getValue());
      } else {
        into.set(field.getKey(), field.getValue().deepCopy());
      }
    }
  }

  /** Returns the fields of a set that another lacks. */
  public static ObjectNode minus(JsonNode set, JsonNode other) {
    ObjectNode rest = Json.object();
    for (var field : set.properties()) {
      JsonNode same = other.get(field.getKey());
      if (same == null) {
        rest.set(field.getKey(), field.getValue().deepCopy());
      } else {
        ObjectNode below = minus(field.getValue(), same);
        if (hasFields(below)) {
          rest.set(field.getKey(), below);
        }
      }
    }
    return rest;
  }

  /** Takes a field out of a set, with the parents that are there only for it. */
  public static void remove(ObjectNode set, List<String> keys) {
    if (keys.size() == 1) {
      set.remove(keys.getFirst());
    } else if (set.get(keys.getFirst()) instanceof ObjectNode child && !child.isEmpty()) {
      remove(child, keys.subList(1, keys.size()));
      if (!hasFields(child)) {
        set.remove(keys.getFirst());
      }
    }
  }

  private static boolean hasFields(JsonNode set) {
    return set.size() > (set.has(".") ? 1 : 0);
  }

  /** Returns the keys that lead to a field of an object, if the set has that very field. */
  public static Optional<List<String>> locate(JsonNode set, JsonNode object, JsonPointer pointer) {
    List<String> keys = new ArrayList<>();
    JsonNode node = set;
    JsonNode value = object;
    for (JsonPointer rest = pointer; !rest.matches(); rest = rest.tail()) {
      String key = "f:" + rest.getMatchingProperty();
      if (value.isArray()) {
        JsonNode member = value.path(rest.getMatchingIndex());
        key =
            node.propertyStream()
                .map(field -> field.getKey())
                .filter(k -> selects(k, member))
                .findFirst()
                .orElse("");
        value = member;
      } else {
        value = value.path(rest.getMatchingProperty());
      }
      node = node.path(key);
      if (node.isMissingNode()) {
        return Optional.empty();
      }
      keys.add(key);
    }
    return keys.isEmpty() ? Optional.empty() : Optional.of(keys);
  }

  /** Tells whether a key would select a rendered member, which may leave a key to its default. */
  public static boolean maySelect(String key, JsonNode member) {
    return selects(key, member)
        || (key.startsWith("k:")
            && memberKeys(key).propertyStream().anyMatch(part -> member.has(part.getKey()))
            && memberKeys(key)
                .propertyStream()
                .allMatch(part ->
                    !member.has(part.getKey())
                        || part.getValue().equals(member.get(part.getKey()))));
  }

  /** Tells whether a key of a set stands for a member of a list. */
  public static boolean selects(String key, JsonNode member) {
    return key.startsWith("k:")
        ? memberKeys(key)
            .propertyStream()
            .allMatch(part -> part.getValue().equals(member.get(part.getKey())))
        : key.equals("v:" + member);
  }

  private static ObjectNode memberKeys(String key) {
    return Json.parse(key.substring(2).getBytes(StandardCharsets.UTF_8));
  }

  /** Removes a set's fields from an object. */
  public static void erase(JsonNode object, JsonNode set) {
    set.forEachEntry((key, below) -> {
      if (object instanceof ObjectNode parent && key.startsWith("f:")) {
        String name = key.substring(2);
        erase(parent.path(name), below);
        if (below.isEmpty()
            || (parent.path(name).isContainerNode() && parent.path(name).isEmpty())) {
          parent.remove(name);
        }
      } else if (object instanceof ArrayNode list && (below.isEmpty() || below.has("."))) {
        list.removeIf(member -> selects(key, member));
      } else {
        object
            .valueStream()
            .filter(member -> selects(key, member))
            .forEach(member -> erase(member, below));
      }
    });
  }

  /** Returns the paths of a set's fields, such as {@code spec.containers[name=app].image}. */
  public static List<String> paths(JsonNode set) {
    List<String> paths = new ArrayList<>();
    collect(set, "", paths);
    return paths;
  }

  private static void collect(JsonNode set, String path, List<String> paths) {
    if (!hasFields(set) && !path.isEmpty()) {
      paths.add(path);
    }
    for (var field : set.properties()) {
      String key = field.getKey();
      if (key.startsWith("f:")) {
        collect(field.getValue(), (path.isEmpty() ? "" : path + ".") + key.substring(2), paths);
      } else if (key.startsWith("k:")) {
        String keys =
            memberKeys(key)
                .propertyStream()
                .map(part -> part.getKey() + "=" + part.getValue().asText())
                .collect(Collectors.joining(","));
        collect(field.getValue(), path + "[" + keys + "]", paths);
      } else if (!key.equals(".") && !paths.contains(path)) {
        paths.add(path);
      }
    }
  }
}
