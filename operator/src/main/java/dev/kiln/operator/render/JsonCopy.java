package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Copies one object of a program's result into JSON, with only those {@code None} fields that
 * {@link Nulls} allows.
 */
final class JsonCopy {
  /** An API server takes no larger request. */
  private static final long MAX_OBJECT_BYTES = 3L << 20;

  private final Map<?, ?> root;
  private final Nulls nulls;
  private final List<Object> path = new ArrayList<>();
  private long objectBytes;

  private JsonCopy(Map<?, ?> root, Nulls nulls) {
    this.root = root;
    this.nulls = nulls;
  }

  static ObjectNode of(Map<?, ?> object, Nulls nulls) {
    return (ObjectNode) new JsonCopy(object, nulls).json(object);
  }

  private JsonNode json(@Nullable Object value) {
    charge(value instanceof String string ? string.length() : 2);
    JsonNodeFactory nodes = JsonNodeFactory.instance;
    return switch (value) {
      case null -> nodes.nullNode();
      case Map<?, ?> map -> {
        ObjectNode object = nodes.objectNode();
        map.forEach((key, member) -> {
          path.add(key);
          if (member != null || nulls.applies(root, path, map)) {
            charge(key.toString().length());
            object.set(key.toString(), json(member));
          }
          path.removeLast();
        });
        yield object;
      }
      case List<?> list -> {
        ArrayNode array = nodes.arrayNode(list.size());
        list.forEach(member -> {
          path.add(array.size());
          array.add(json(member));
          path.removeLast();
        });
        yield array;
      }
      case String text -> nodes.textNode(text);
      case Double number when !Double.isFinite(number) ->
          throw ManifestBuilder.invalid(
              "an object holds " + number + ", which JSON cannot express");
      default -> Json.MAPPER.valueToTree(value);
    };
  }

  /**
   * Counts what an object takes before it is copied, since a program can repeat a value for free.
   */
  private void charge(int bytes) {
    objectBytes += bytes;
    if (objectBytes > MAX_OBJECT_BYTES) {
      throw Failure.permanent(
              Reason.LIMIT_EXCEEDED,
              "an object is larger than the limit of %d MiB".formatted(MAX_OBJECT_BYTES >> 20))
          .exception();
    }
  }
}
