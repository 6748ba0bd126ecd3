package dev.kiln.operator.render;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The content of a ConfigMap or a Secret.
 *
 * @param binary the keys that came in base64
 */
public record Data(String uid, Map<String, byte[]> values, Set<String> binary) {
  static Optional<Data> find(References references, Kind kind, String name) {
    return references.find(kind, name).map(object -> of(kind, name, object));
  }

  static Data require(References references, Kind kind, String name) {
    return find(references, kind, name)
        .orElseThrow(() ->
            Failure.temporary(
                    Reason.SOURCE_UNAVAILABLE,
                    describe(kind, name) + " does not exist in the KclSource's namespace")
                .exception());
  }

  static String describe(Kind kind, String name) {
    return (kind == Kind.SECRET ? "the Secret " : "the ConfigMap ") + name;
  }

  public static Data of(Kind kind, String name, JsonNode object) {
    Map<String, byte[]> values = new TreeMap<>();
    for (var field : object.path(kind == Kind.SECRET ? "data" : "binaryData").properties()) {
      try {
        values.put(
            field.getKey(),
            Base64.getDecoder().decode(field.getValue().asText().replaceAll("\\s", "")));
      } catch (IllegalArgumentException e) {
        throw Failure.permanent(
                Reason.SOURCE_UNAVAILABLE,
                "`" + field.getKey() + "` of " + describe(kind, name) + " is not base64")
            .exception();
      }
    }
    Set<String> binary = new TreeSet<>(values.keySet());
    object
        .path(kind == Kind.SECRET ? "stringData" : "data")
        .forEachEntry((key, value) -> values.put(key, value.asText().getBytes(UTF_8)));
    return new Data(Json.metadata(object, "uid"), values, binary);
  }
}
