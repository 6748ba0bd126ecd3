package dev.kiln.operator.manifest;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** JSON trees. Users' objects stay generic, since typed models drop what they do not know. */
public final class Json {
  public static final ObjectMapper MAPPER = newMapper();

  private static final ObjectWriter SORTED =
      MAPPER.writer().with(JsonNodeFeature.WRITE_PROPERTIES_SORTED);

  private Json() {}

  /**
   * Returns a mapper for all that an API server stores. Jackson's own limits are lower, and one
   * object beyond them would end a list or a watch for every tenant.
   */
  public static ObjectMapper newMapper() {
    return new ObjectMapper(
        JsonFactory.builder()
            .streamWriteConstraints(
                StreamWriteConstraints.builder().maxNestingDepth(Integer.MAX_VALUE).build())
            .streamReadConstraints(
                StreamReadConstraints.builder()
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .build())
            .build());
  }

  public static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  /** Reads a JSON object. */
  public static ObjectNode parse(byte[] bytes) {
    try {
      return MAPPER.readValue(bytes, ObjectNode.class);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static byte[] bytes(JsonNode node) {
    try {
      return MAPPER.writeValueAsBytes(node);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns a tree as maps, lists and plain values. */
  public static Object plain(JsonNode node) {
    return MAPPER.convertValue(node, Object.class);
  }

  /** Returns a text that is equal for equal trees, whatever the order of their keys. */
  public static String canonical(JsonNode node) {
    try {
      return SORTED.writeValueAsString(node);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Replaces the value at a JSON pointer, if its parent exists. */
  public static void set(JsonNode root, String pointer, JsonNode value) {
    JsonPointer path = JsonPointer.compile(pointer);
    JsonNode parent = root.at(path.head());
    if (parent instanceof ObjectNode object) {
      object.set(path.last().getMatchingProperty(), value);
    } else if (parent instanceof ArrayNode list) {
      list.set(path.last().getMatchingIndex(), value);
    }
  }

  /** Returns a text field of an object's metadata, or the empty string. */
  public static String metadata(JsonNode object, String field) {
    return object.path("metadata").path(field).asText("");
  }

  public static @Nullable String annotation(JsonNode object, String name) {
    return object.path("metadata").path("annotations").path(name).textValue();
  }
}
