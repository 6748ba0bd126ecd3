package dev.kiln.operator.plan;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Keeps the copies of a generated value equal. A chart may put one password or certificate into a
 * Secret and into another object. If that object is made later, it needs the live Secret's value,
 * and not the one that the latest run of the chart came up with.
 */
public final class SharedValues {
  private static final String DATA = "/data/";

  /** A shorter value could be part of another by chance. */
  private static final int DISTINCT = 6;

  private SharedValues() {}

  /** Returns the Secrets that have generated data. */
  public static List<Manifest> holders(List<Manifest> all) {
    return all.stream().filter(one -> one.id().isSecret() && !one.generated().isEmpty()).toList();
  }

  /**
   * Returns a target whose generated fields agree with the live Secrets.
   *
   * @param read gives a live Secret, or a missing node; it is asked only about one that matters
   */
  public static Target agreeing(Target target, Function<ObjectId, JsonNode> read) {
    Manifest manifest = target.manifest();
    if (target.holders().isEmpty()) {
      return target;
    }
    Map<ObjectId, JsonNode> live = new HashMap<>();
    ObjectNode object = manifest.object();
    for (Manifest holder : target.holders()) {
      ObjectNode secret = holder.object();
      for (String key :
          holder.generated().stream().filter(pointer -> pointer.startsWith(DATA)).toList()) {
        String rendered = secret.at(key).asText();
        for (String field : manifest.generated()) {
          boolean encoded = manifest.id().isSecret() && field.startsWith(DATA);
          String text = encoded ? decode(object.at(field).asText()) : object.at(field).asText();
          if (decode(rendered).length() < DISTINCT
              || !(text.contains(rendered) || text.contains(decode(rendered)))) {
            continue;
          }
          JsonNode kept = live.computeIfAbsent(holder.id(), read).at(key);
          if (kept.isTextual()) {
            String agreed =
                text.replace(rendered, kept.asText())
                    .replace(decode(rendered), decode(kept.asText()));
            Json.set(
                object,
                field,
                object.textNode(
                    encoded
                        ? Base64.getEncoder().encodeToString(agreed.getBytes(ISO_8859_1))
                        : agreed));
          }
        }
      }
    }
    return target.with(manifest.withGeneratedValues(object));
  }

  /** Gives one character for each byte, so that binary data survives. */
  private static String decode(String base64) {
    return new String(Base64.getMimeDecoder().decode(base64), ISO_8859_1);
  }
}
