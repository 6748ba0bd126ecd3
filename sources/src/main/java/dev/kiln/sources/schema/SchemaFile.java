package dev.kiln.sources.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * One KCL file, written from an OpenAPI schema. It holds names and types only: defaults, patterns
 * and enums are the API server's, which applies them in the dry run.
 */
final class SchemaFile {
  /** What a schema's objects are, if they are whole API objects. */
  record Kind(String group, String version, String kind) {
    /** Returns nothing for a part of an object, and for options that belong to every group. */
    static @Nullable Kind of(JsonNode schema) {
      JsonNode kinds = schema.path("x-kubernetes-group-version-kind");
      JsonNode only = kinds.path(0);
      return kinds.size() != 1
          ? null
          : new Kind(
              only.path("group").asText(),
              only.path("version").asText(),
              only.path("kind").asText());
    }
  }

  private final Set<String> takenNames;
  private final boolean custom;
  private final BiFunction<SchemaFile, String, String> references;
  private final Map<String, String> imports = new TreeMap<>();
  private final List<String> schemas = new ArrayList<>();

  /**
   * Starts a file.
   *
   * @param takenNames the package's schema names, to which those of nested objects are added
   * @param custom whether the schema is a CRD's
   * @param references gives the type of a definition that is referred to by name
   */
  SchemaFile(
      Set<String> takenNames, boolean custom, BiFunction<SchemaFile, String, String> references) {
    this.takenNames = takenNames;
    this.custom = custom;
    this.references = references;
  }

  String text() {
    var text = new StringBuilder(Names.HEADER);
    imports.forEach((module, alias) -> text.append("import " + module + " as " + alias + "\n"));
    return text.append(imports.isEmpty() ? "" : "\n").append(String.join("\n", schemas)).toString();
  }

  /** Imports a module, and returns how this file names a member of it. */
  String imported(String module, String member) {
    return imports.computeIfAbsent(
            module, _ -> module.replaceFirst(".*\\.(\\w+)\\.(\\w+)$", "$1_$2"))
        + "."
        + member;
  }

  void add(String name, JsonNode schema, @Nullable Kind kind) {
    int position = schemas.size();
    schemas.add("");
    Map<String, JsonNode> properties = new TreeMap<>();
    schema.path("properties").forEachEntry(properties::put);
    Map<String, String> fixed = kind == null ? Map.of() : fixedAttributes(kind);
    fixed.keySet().forEach(key -> properties.put(key, MissingNode.getInstance()));

    // KCL cannot declare such a name, so the schema takes any other key instead.
    boolean open = properties.keySet().removeIf(key -> !SchemaText.canDeclare(key));

    var text = new SchemaText();
    properties.forEach((key, property) -> {
      String declaration = fixed.get(key);
      if (declaration != null) {
        text.declare(key, declaration);
      } else {
        String type = type(property, name + Names.capitalized(key));
        boolean required = isRequired(schema, key) && !(kind != null && key.equals("status"));
        text.attribute(key, type, required, "", property.path("description").asText(""));
      }
    });
    if (open || schema.path("x-kubernetes-preserve-unknown-fields").asBoolean()) {
      text.open("any");
    }
    schemas.set(position, text.write(name, schema.path("description").asText("")));
  }

  private Map<String, String> fixedAttributes(Kind kind) {
    String apiVersion =
        Names.quoted(kind.group().isEmpty() ? kind.version() : kind.group() + "/" + kind.version());
    Map<String, String> fixed = new TreeMap<>();
    fixed.put("apiVersion", ": " + apiVersion + " = " + apiVersion);
    fixed.put("kind", ": " + Names.quoted(kind.kind()) + " = " + Names.quoted(kind.kind()));
    if (custom) {
      fixed.put("metadata", "?: " + imported(BuiltinModule.META, "ObjectMeta"));
    }
    return fixed;
  }

  /** In a CRD, the server fills in a default before it checks. Built-in defaults are Go's zeros. */
  private boolean isRequired(JsonNode schema, String key) {
    JsonNode property = schema.path("properties").path(key);
    return schema.path("required").valueStream().anyMatch(name -> name.asText().equals(key))
        && !(custom && (property.has("default") || property.path("nullable").asBoolean()));
  }

  private String type(JsonNode schema, String nestedName) {
    String reference =
        (schema.has("$ref") ? schema.path("$ref") : schema.at("/allOf/0/$ref")).asText();
    if (schema.path("x-kubernetes-embedded-resource").asBoolean()) {
      return "any";
    }
    if (!reference.isEmpty()) {
      return references.apply(this, reference.substring(reference.lastIndexOf('/') + 1));
    }
    if (!schema.path("properties").isEmpty()) {
      String name = Names.unique(nestedName, takenNames);
      add(name, schema, null);
      return name;
    }
    if (schema.path("additionalProperties").isObject()) {
      return "{str:" + type(schema.path("additionalProperties"), nestedName) + "}";
    }
    return schema.path("type").asText().equals("array")
        ? "[" + type(schema.path("items"), nestedName) + "]"
        : scalar(schema);
  }

  /** Returns the type of a schema that has no members. */
  static String scalar(JsonNode schema) {
    if (schema.path("x-kubernetes-int-or-string").asBoolean()) {
      return "int | str";
    }
    if (!schema.has("type") && !schema.path("oneOf").isEmpty()) {
      List<String> types =
          schema.path("oneOf").valueStream().map(SchemaFile::scalar).distinct().toList();
      return types.contains("any") ? "any" : String.join(" | ", types);
    }
    return switch (schema.path("type").asText()) {
      case "string" -> "str";
      case "integer" -> "int";
      case "number" -> "int | float";
      case "boolean" -> "bool";
      default -> "any";
    };
  }
}
