package dev.kiln.sources.templating;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.engine.host.Charts;
import dev.kiln.engine.tree.Blob;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A {@code values.schema.json} that is closed: helm would follow a reference to any file or
 * address, so each one is made a pointer into this file, or is dropped.
 *
 * <p>A pointer can make a schema of any part, such as an example, so all parts are treated alike.
 */
final class ValuesSchema {
  private static final int MAX_BYTES = 5 << 20;
  private static final int MAX_ID = 2048;
  private static final ObjectReader JSON =
      new ObjectMapper()
          .reader()
          .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .with(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);
  private static final List<String> REFERENCES = List.of("$ref", "$dynamicRef", "$recursiveRef");

  /** The drafts that helm has built in. It would fetch any other. */
  private static final Pattern DRAFT =
      Pattern.compile(
          "https?://json-schema\\.org/(draft-0[467]/|draft/2019-09/|draft/2020-12/)?schema#?");

  /** An object that has a reference, and the address that this is relative to. */
  private record Referrer(ObjectNode schema, String base) {}

  /** The way from the root to a part, last step first. */
  private record Step(@Nullable Step parent, String key) {
    static String pointer(@Nullable Step step) {
      return step == null
          ? ""
          : pointer(step.parent)
              + "/"
              + URLEncoder.encode(
                      step.key.replace("~", "~0").replace("/", "~1"), StandardCharsets.UTF_8)
                  .replace("+", "%20");
    }
  }

  private final Map<String, @Nullable Step> identified = new HashMap<>();
  private final List<Referrer> referrers = new ArrayList<>();
  private final Blob closed;
  private boolean cut;

  ValuesSchema(String name, Blob file) {
    if (file.size() > MAX_BYTES) {
      throw Charts.Failure.limit(
          name + " is larger than the limit of " + (MAX_BYTES >> 20) + " MiB");
    }
    JsonNode root = parse(name, file);
    String base = "file:///values.schema.json";
    identified.put(base, null);
    collect(root, base, null);
    long size = file.size();
    for (Referrer referrer : referrers) {
      for (String keyword : REFERENCES) {
        size += rewrite(referrer, keyword);
      }
      if (size > 4L * MAX_BYTES) {
        throw Charts.Failure.limit(name + " has more references than the limit of its size allows");
      }
    }
    closed = Blob.of(root.isMissingNode() ? "{}" : root.toString());
  }

  Blob closed() {
    return closed;
  }

  /** Tells whether a reference was dropped. */
  boolean wasCut() {
    return cut;
  }

  private static JsonNode parse(String name, Blob file) {
    try {
      return JSON.readTree(file.text().replaceFirst("^\uFEFF", ""));
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      throw new Charts.Failure(
          name
              + (at == null ? "" : ":" + at.getLineNr() + ":" + at.getColumnNr())
              + " is not valid JSON",
          "mend the file");
    }
  }

  /** Notes the references and what they can name, and takes out each address. */
  private void collect(JsonNode node, String outer, @Nullable Step at) {
    if (node instanceof ObjectNode schema) {
      String base = outer;
      for (String keyword : List.of("id", "$id")) {
        String id = schema.path(keyword).textValue();
        if (id != null && !id.startsWith("#")) {
          schema.remove(keyword);
          base = address(outer, id);
          if (!identified.containsKey(base)) {
            identified.put(base, at);
          }
        }
      }
      String draft = schema.path("$schema").textValue();
      if (draft != null && !DRAFT.matcher(draft).matches()) {
        schema.remove("$schema");
      }
      if (REFERENCES.stream().anyMatch(schema::has)) {
        referrers.add(new Referrer(schema, base));
      }
      for (var member : schema.properties()) {
        collect(member.getValue(), base, new Step(at, member.getKey()));
      }
    } else {
      for (int i = 0; i < node.size(); i++) {
        collect(node.get(i), outer, new Step(at, String.valueOf(i)));
      }
    }
  }

  /** Returns the length of what is written. */
  private int rewrite(Referrer referrer, String keyword) {
    String reference = referrer.schema().path(keyword).textValue();
    if (reference == null) {
      return 0;
    }
    String address = address(referrer.base(), reference);
    if (!identified.containsKey(address)) {
      referrer.schema().remove(keyword);
      cut = true;
      return 0;
    }
    String fragment =
        reference.contains("#") ? reference.substring(reference.indexOf('#') + 1) : "";
    boolean anchor = !fragment.isEmpty() && !fragment.startsWith("/");
    String local = "#" + (anchor ? "" : Step.pointer(identified.get(address))) + fragment;
    referrer.schema().put(keyword, local);
    return local.length();
  }

  /** Returns the absolute address that a reference names, without its fragment. */
  private static String address(String base, String reference) {
    String relative = reference.split("#", 2)[0];
    try {
      return relative.isEmpty()
          ? base
          : base.length() > MAX_ID
              ? relative
              : URI.create(base).resolve(relative).toString().replaceFirst("^file:/+", "file:///");
    } catch (IllegalArgumentException _) {
      return relative;
    }
  }
}
