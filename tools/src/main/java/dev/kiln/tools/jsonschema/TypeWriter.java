package dev.kiln.tools.jsonschema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.tools.data.Literals;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Writes the KCL type of a shape: the narrowest that takes all its valid values. */
final class TypeWriter {
  /** The strings that {@code kcl} reads rightly as types. */
  private static final Pattern PLAIN = Pattern.compile("[\\w ./:+=*@-]*");

  private final SchemaWriter schemas;
  private final Set<Shape> open = new HashSet<>();

  TypeWriter(SchemaWriter schemas) {
    this.schemas = schemas;
  }

  /** Tells whether a shape's objects get a schema, or else are dicts. */
  static boolean isSchema(Shape shape) {
    return !shape.members().keys().isEmpty();
  }

  /** Tells whether a shape itself, and not only its branches, describes entries or items. */
  static boolean hasStructure(Shape shape) {
    return isSchema(shape) || shape.has("items", "additionalProperties", "unevaluatedProperties");
  }

  /** Returns the shape's values as literal types, or none if one of them cannot be that. */
  static List<String> literals(Shape shape) {
    List<JsonNode> values =
        shape.values().orElse(List.of()).stream()
            .filter(value -> shape.typedKinds().contains(Kind.of(value)))
            .toList();
    boolean plain =
        values.stream()
            .allMatch(value ->
                value.isBoolean()
                    || (Literals.isInteger(value) && value.asLong() >= 0)
                    || (value.isTextual() && PLAIN.matcher(value.asText()).matches()));
    return plain ? values.stream().map(Literals::inline).distinct().toList() : List.of();
  }

  /** Returns a shape's type. A schema that it needs gets a name like the one that is given. */
  String of(Shape shape, String name) {
    List<String> members = new ArrayList<>(literals(shape));
    if (members.isEmpty() && shape.typedKinds().size() < Kind.values().length - 1) {
      shape.typedKinds().forEach(kind -> members.add(of(shape, kind, name)));
    }
    return members.isEmpty() ? "any" : String.join(" | ", members);
  }

  private String of(Shape shape, Kind kind, String name) {
    if (kind != Kind.ARRAY && kind != Kind.OBJECT) {
      return kind.inKcl;
    } else if (kind == Kind.OBJECT && isSchema(shape)) {
      return schemas.nameOf(shape, name);
    }
    String anything = kind == Kind.ARRAY ? "[any]" : "{str:any}";
    // Only a schema can refer to itself.
    if (!open.add(shape)) {
      return anything;
    }
    try {
      if (!hasStructure(shape) && shape.choices().size() == 1) {
        return ofChoice(shape.choices().getFirst(), kind, name, anything);
      }
      return kind == Kind.ARRAY
          ? "[" + of(shape.items(), name) + "]"
          : "{str:" + of(shape.members().others(), name) + "}";
    } finally {
      open.remove(shape);
    }
  }

  /**
   * KCL would make a dict the first schema of a union that takes its keys, which may be the wrong
   * one. So with several, a dict stays a dict and a check decides.
   */
  private String ofChoice(List<Shape> choice, Kind kind, String name, String anything) {
    List<Shape> branches = choice.stream().filter(each -> each.kinds().contains(kind)).toList();
    if (branches.size() == 1) {
      return of(branches.getFirst(), kind, name);
    }
    List<String> members = new ArrayList<>(List.of(anything));
    branches.stream()
        .filter(branch -> kind == Kind.OBJECT && isSchema(branch) && schemas.isDefined(branch))
        .forEach(branch -> members.add(schemas.nameOf(branch, name)));
    return String.join(" | ", members);
  }
}
