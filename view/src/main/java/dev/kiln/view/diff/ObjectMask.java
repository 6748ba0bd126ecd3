package dev.kiln.view.diff;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Taint;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes one side of an object's diff, with a mask for all that is secret. */
public final class ObjectMask {
  /** Tools keep copies of a whole Secret in its annotations. Kiln's own hold no value. */
  private static final Pattern OF_A_SECRET =
      Pattern.compile("(?s)/(data/|stringData/|metadata/annotations/(?!kiln\\.dev~1)).*");

  private final boolean secret;
  private final Set<String> pointers;
  private final Redactor values;
  private final Redactor keys;

  public ObjectMask(ObjectId id, Redactor known, Taint.Parts derived) {
    secret = id.isSecret();
    pointers = derived.pointers();
    values = known.with(derived.values()).with(derived.keys());
    keys = known.with(derived.keys());
  }

  String text(@Nullable ObjectNode object, @Nullable ObjectNode other, String side) {
    if (object == null) {
      return "";
    }
    return ObjectYaml.of(masked(object, other == null ? Json.object() : other, side));
  }

  /**
   * Returns an object with its masks, each of which names the side if the other has another value.
   */
  JsonNode masked(JsonNode object, JsonNode other, String side) {
    return object.isMissingNode() ? object : mask(object, other, JsonPointer.empty(), false, side);
  }

  /** Returns one part of an object, masked, given the same part of the other side. */
  public JsonNode part(JsonNode value, JsonNode other, JsonPointer at, String side) {
    return mask(value, other, at, false, side);
  }

  /**
   * Where one side holds a secret, the other holds its earlier or later value, so both are hidden.
   */
  private JsonNode mask(
      JsonNode value, JsonNode other, JsonPointer at, boolean hidden, String side) {
    if (value.isObject()) {
      ObjectNode masked = Json.object();
      boolean replaced =
          sorted(other).keySet().stream().anyMatch(key -> !value.has(key) && keys.findsIn(key));
      sorted(value)
          .forEach((key, member) -> {
            boolean earlier = replaced && !other.has(key);
            masked.set(
                key(earlier ? Redactor.MASK + " (" + side + ")" : key, masked),
                mask(member, other.path(key), at.appendProperty(key), hidden || earlier, side));
          });
      return masked;
    }
    if (value.isArray()) {
      var masked = Json.MAPPER.createArrayNode();
      for (int i = 0; i < value.size(); i++) {
        masked.add(
            mask(
                value.get(i),
                counterpart(value.get(i), other, i),
                at.appendIndex(i),
                hidden,
                side));
      }
      return masked;
    }
    if (!hidden && !isSecret(at.toString()) && !holdsSecret(value) && !holdsSecret(other)) {
      return value;
    }
    return TextNode.valueOf(
        other.isMissingNode() || value.equals(other)
            ? Redactor.MASK
            : Redactor.MASK + " (" + side + ")");
  }

  /** Members of a list, such as a container's variables, go by name where they have one. */
  private static JsonNode counterpart(JsonNode member, JsonNode list, int index) {
    return list.valueStream()
        .filter(other -> member.has("name") && member.get("name").equals(other.get("name")))
        .findFirst()
        .orElse(list.path(index));
  }

  private boolean isSecret(String pointer) {
    return pointers.contains(pointer) || (secret && OF_A_SECRET.matcher(pointer).matches());
  }

  private boolean holdsSecret(JsonNode value) {
    return value.isValueNode() && values.findsIn(value.asText());
  }

  /** Masks a key. Keys that then look alike are numbered, so that none is lost. */
  private String key(String key, ObjectNode siblings) {
    String masked = keys.findsIn(key) ? keys.redact(key) : key;
    String free = masked;
    for (int i = 2; siblings.has(free); i++) {
      free = masked + " (" + i + ")";
    }
    return free;
  }

  private static Map<String, JsonNode> sorted(JsonNode object) {
    Map<String, JsonNode> members = new TreeMap<>();
    object.forEachEntry(members::put);
    return members;
  }
}
