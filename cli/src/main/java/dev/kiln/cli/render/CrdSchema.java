package dev.kiln.cli.render;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.health.Cel;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.yaml.snakeyaml.Yaml;

/** Holds a spec to the names, types, bounds and rules of the CRD, where no API server does. */
public final class CrdSchema {
  private static final JsonNode SPEC = read();

  private final List<String> problems = new ArrayList<>();

  private final boolean rules;

  private CrdSchema(boolean rules) {
    this.rules = rules;
  }

  /**
   * Returns the first thing that is wrong with a KclSource's spec, and drops its null fields.
   *
   * @param rules whether to check the rules in CEL too, which takes a second to load
   */
  public static Optional<String> problem(JsonNode spec, boolean rules) {
    var check = new CrdSchema(rules);
    check.value("spec", spec, SPEC);
    return check.problems.stream().findFirst();
  }

  private static JsonNode read() {
    try (InputStream in =
        Objects.requireNonNull(
            CrdSchema.class.getResourceAsStream("/META-INF/fabric8/kclsources.kiln.dev-v1.yml"))) {
      JsonNode crd = Json.MAPPER.valueToTree(new Yaml().load(in));
      return crd.at("/spec/versions/0/schema/openAPIV3Schema/properties/spec");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void value(String path, JsonNode value, JsonNode schema) {
    String type = schema.path("type").asText();
    boolean fits =
        switch (type) {
          case "object" -> value.isObject();
          case "array" -> value.isArray();
          case "string" -> value.isTextual();
          case "boolean" -> value.isBoolean();
          case "integer" -> value.isIntegralNumber();
          default ->
              !schema.has("x-kubernetes-int-or-string") || value.isTextual() || value.isInt();
        };
    if (!fits) {
      problems.add(path + " must be of type " + (type.isEmpty() ? "integer or string" : type));
    } else if (schema.has("enum") && schema.path("enum").valueStream().noneMatch(value::equals)) {
      problems.add(path + " must be one of " + schema.path("enum"));
    } else if (type.equals("array")) {
      for (int i = 0; i < value.size(); i++) {
        value(path + "[" + i + "]", value.get(i), schema.path("items"));
      }
    } else if (schema.has("properties") || schema.has("additionalProperties")) {
      members(path, value, schema);
    }
    if (problems.isEmpty()) {
      bounds(path, value, schema);
    }
    for (JsonNode rule : schema.path("x-kubernetes-validations")) {
      if (rules && problems.isEmpty() && !Cel.holds(rule.path("rule").asText(), value)) {
        problems.add(path + ": " + rule.path("message").asText());
      }
    }
  }

  private void bounds(String path, JsonNode value, JsonNode schema) {
    String text = value.asText();
    int size = value.isArray() ? value.size() : text.codePointCount(0, text.length());
    String bound = value.isArray() ? "Items" : "Length";
    String unit = value.isArray() ? " items" : " characters";
    int most = schema.path("max" + bound).asInt(Integer.MAX_VALUE);
    if (size == 0 && schema.path("min" + bound).asInt() > 0) {
      problems.add(path + " must not be empty");
    } else if (size > most) {
      problems.add(path + " may have at most " + most + unit);
    } else if (schema.has("pattern") && !text.matches(schema.path("pattern").asText())) {
      problems.add(path + " must match " + schema.path("pattern").asText());
    }
  }

  private void members(String path, JsonNode object, JsonNode schema) {
    // As the API server does.
    ((ObjectNode) object).removeIf(JsonNode::isNull);
    object.forEachEntry((key, member) -> {
      JsonNode declared =
          schema.has("properties")
              ? schema.path("properties").path(key)
              : schema.path("additionalProperties");
      if (declared.isMissingNode()) {
        problems.add(path + " has no field `" + key + "`");
      } else {
        value(path + "." + key, member, declared);
      }
    });
    for (JsonNode key : schema.path("required")) {
      if (!object.has(key.asText())) {
        problems.add(path + "." + key.asText() + " is required");
      }
    }
  }
}
