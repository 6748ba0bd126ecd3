package dev.kiln.tools.jsonschema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.tools.data.Literals;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** The kinds of value. A JSON Schema's {@code number} is an integer or a float. */
enum Kind {
  NULL("None"),
  BOOLEAN("bool"),
  INTEGER("int"),
  FLOAT("float"),
  STRING("str"),
  ARRAY("list"),
  OBJECT("dict");

  /** What {@code typeof} calls it. */
  final String inKcl;

  Kind(String inKcl) {
    this.inKcl = inKcl;
  }

  static Kind of(JsonNode value) {
    return switch (value.getNodeType()) {
      case BOOLEAN -> BOOLEAN;
      case NUMBER -> Literals.isInteger(value) ? INTEGER : FLOAT;
      case STRING -> STRING;
      case ARRAY -> ARRAY;
      case OBJECT -> OBJECT;
      default -> NULL;
    };
  }

  /** Returns the kinds that the keyword {@code type} allows. */
  static Set<Kind> allowedBy(Part type) {
    Set<Kind> kinds = EnumSet.noneOf(Kind.class);
    for (String name : type.json().isArray() ? type.texts() : List.of(type.json().asText())) {
      kinds.addAll(
          switch (name) {
            case "null" -> Set.of(NULL);
            case "boolean" -> Set.of(BOOLEAN);
            case "integer" -> Set.of(INTEGER);
            case "number" -> Set.of(INTEGER, FLOAT);
            case "string" -> Set.of(STRING);
            case "array" -> Set.of(ARRAY);
            case "object" -> Set.of(OBJECT);
            default -> throw type.error("JSON Schema has no type `" + name + "`");
          });
    }
    return kinds;
  }
}
