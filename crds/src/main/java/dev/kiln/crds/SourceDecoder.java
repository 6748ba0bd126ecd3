package dev.kiln.crds;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.TreeMap;

/**
 * Reads a KclSource whatever its spec and status hold, since one that failed would end a list or a
 * watch for every tenant. A field that cannot be read is left out. The source remembers those of
 * its spec; those of its status are only reports, which Kiln makes again.
 */
final class SourceDecoder extends JsonDeserializer<KclSource> {
  /** An API server stores 10,000 levels, but the libraries copy and compare by recursion. */
  private static final int MAX_DEPTH = 500;

  private static final ObjectMapper MAPPER = new ObjectMapper();

  @Override
  public KclSource deserialize(JsonParser parser, DeserializationContext context)
      throws IOException {
    return decode(context.readTree(parser));
  }

  static KclSource decode(JsonNode object) {
    var source = new KclSource();
    // These mirror the spec at its full depth, and nothing reads them.
    source.setMetadata(
        read(members(object.path("metadata")).without("managedFields"), ObjectMeta.class));
    Map<String, String> unreadable = new TreeMap<>();
    source.setSpec(salvage(object.path("spec"), KclSourceSpec.class, unreadable));
    source.unreadable(unreadable);
    if (object.hasNonNull("status")) {
      source.setStatus(salvage(object.path("status"), KclSourceStatus.class, new TreeMap<>()));
    }
    return source;
  }

  /** Reads a record from the fields that fit it, and notes what is wrong with each of the rest. */
  private static <T> T salvage(JsonNode object, Class<T> type, Map<String, String> faults) {
    object.forEachEntry((name, value) -> {
      if (isDeeper(value, MAX_DEPTH)) {
        faults.put(name, "is nested more than " + MAX_DEPTH + " levels deep");
      }
    });
    ObjectNode fields = members(object).remove(faults.keySet());
    try {
      return read(fields, type);
    } catch (UncheckedIOException e) {
      fields.forEachEntry((name, value) -> {
        if (!fits(MAPPER.createObjectNode().set(name, value), type)) {
          faults.put(name, "is out of range, or unknown to this version of Kiln");
        }
      });
      return read(fields.remove(faults.keySet()), type);
    }
  }

  private static boolean isDeeper(JsonNode node, int levels) {
    for (JsonNode child : node) {
      if (levels == 0 || isDeeper(child, levels - 1)) {
        return true;
      }
    }
    return false;
  }

  private static ObjectNode members(JsonNode object) {
    ObjectNode copy = MAPPER.createObjectNode();
    object.forEachEntry(copy::set);
    return copy;
  }

  private static boolean fits(JsonNode node, Class<?> type) {
    try {
      var _ = read(node, type);
      return true;
    } catch (UncheckedIOException e) {
      return false;
    }
  }

  private static <T> T read(JsonNode node, Class<T> type) {
    try {
      return MAPPER.treeToValue(node, type);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
