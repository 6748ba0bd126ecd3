package dev.kiln.operator.plan;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.FieldSets;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Builds an object as an apply should leave it, for where the API server's own merge is invalid.
 * That happens when a field that Kiln does not own excludes one that the program sets, as the
 * defaults of a rolling update exclude the strategy {@code Recreate}.
 */
public final class Rewrite {
  private Rewrite() {}

  /**
   * Returns a live object with the rendered fields, and without those that Kiln owns or would take
   * over and that are not rendered. In a list, the rendered members come first.
   *
   * @param obstacles JSON pointers at which nothing but the rendered value is to be
   */
  public static ObjectNode of(
      ObjectNode live, ObjectNode body, ManagedFields fields, List<String> obstacles) {
    ObjectNode removable = fields.strays();
    FieldSets.addAll(removable, FieldSets.minus(fields.own(), fields.ofOthers()));
    ObjectNode result = (ObjectNode) merge(live.deepCopy(), body, removable, fields.ofAll());
    List<JsonPointer> pointers = obstacles.stream().map(JsonPointer::compile).toList();
    // Members are found before any is removed, since that shifts the others.
    List<Runnable> edits =
        pointers.stream().map(pointer -> clearing(result, body, pointer)).toList();
    edits.forEach(Runnable::run);
    return result;
  }

  private static JsonNode merge(
      JsonNode live, JsonNode wanted, JsonNode removable, JsonNode managed) {
    if (live instanceof ObjectNode object && wanted.isObject()) {
      ObjectNode unwanted = Json.object();
      removable.forEachEntry((key, below) -> {
        if (key.startsWith("f:") && !wanted.has(key.substring(2))) {
          unwanted.set(key, below);
        }
      });
      FieldSets.erase(object, unwanted);
      boolean atomic = managed.isObject() && managed.isEmpty() && !wanted.isEmpty();
      if (atomic) {
        return wanted.deepCopy();
      }
      wanted.forEachEntry((name, value) ->
          object.set(
              name,
              merge(
                  object.path(name),
                  value,
                  removable.path("f:" + name),
                  managed.path("f:" + name))));
      return object;
    }
    List<String> keys =
        managed
            .propertyStream()
            .map(Map.Entry::getKey)
            .filter(key -> key.matches("[kv]:.*"))
            .toList();
    if (!live.isArray() || !wanted.isArray() || keys.isEmpty()) {
      return wanted.deepCopy();
    }
    ArrayNode merged = Json.MAPPER.createArrayNode();
    List<JsonNode> others = new ArrayList<>(live.valueStream().toList());
    for (JsonNode member : wanted) {
      String key =
          keys.stream().filter(one -> FieldSets.maySelect(one, member)).findFirst().orElse("");
      JsonNode old =
          others.stream()
              .filter(one -> FieldSets.selects(key, one))
              .findFirst()
              .orElse(MissingNode.getInstance());
      others.remove(old);
      merged.add(merge(old, member, removable.path(key), managed.path(key)));
    }
    ArrayNode rest = Json.MAPPER.createArrayNode().addAll(others);
    FieldSets.erase(rest, removable);
    return merged.addAll(rest);
  }

  private static Runnable clearing(ObjectNode object, JsonNode body, JsonPointer pointer) {
    JsonNode parent = object.at(pointer.head());
    JsonNode present = object.at(pointer);
    JsonNode wanted = body.at(pointer).deepCopy();
    JsonPointer last = pointer.last();
    return () -> {
      if (parent instanceof ObjectNode fields && wanted.isMissingNode()) {
        fields.remove(last.getMatchingProperty());
      } else if (parent instanceof ObjectNode fields) {
        fields.set(last.getMatchingProperty(), wanted);
      } else if (parent instanceof ArrayNode list && wanted.isMissingNode()) {
        list.removeIf(present::equals);
      } else if (parent instanceof ArrayNode list) {
        list.set(last.getMatchingIndex(), wanted);
      }
    };
  }

  /**
   * Returns the obstacles to try for a field that was refused, from the narrowest to the widest:
   * the first step towards the field that is not rendered, or else the field, and then two parents.
   */
  public static List<String> around(JsonPointer field, JsonNode body) {
    JsonPointer pointer = field;
    while (!pointer.matches() && body.at(pointer.head()).isMissingNode()) {
      pointer = pointer.head();
    }
    List<String> obstacles = new ArrayList<>();
    for (; !pointer.matches() && obstacles.size() < 3; pointer = pointer.head()) {
      obstacles.add(pointer.toString());
    }
    return field.toString().startsWith("/metadata") ? List.of() : obstacles;
  }
}
