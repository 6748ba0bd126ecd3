package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Copies one object of a program's result into JSON, without its {@code None} fields. */
final class JsonCopy {
  /** An API server takes no larger request. */
  private static final long MAX_OBJECT_BYTES = 3L << 20;

  private long objectBytes;

  private JsonCopy() {}

  static ObjectNode of(Map<?, ?> object) {
    return (ObjectNode) new JsonCopy().json(object);
  }

  private JsonNode json(@Nullable Object value) {
    charge(value instanceof String string ? string.length() : 2);
    JsonNodeFactory nodes = JsonNodeFactory.instance;
    return switch (value) {
      case null -> nodes.nullNode();
      case Map<?, ?> map -> {
        ObjectNode object = nodes.objectNode();
        map.forEach((key, member) -> {
          if (member != null) {
            charge(key.toString().length());
            object.set(key.toString(), json(member));
          }
        });
        yield object;
      }
      case List<?> list -> {
        ArrayNode array = nodes.arrayNode(list.size());
        list.forEach(member -> array.add(json(member)));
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
