package dev.kiln.tools.jsonschema;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A schema with {@code $ref} and {@code allOf} resolved: parts, each of which a value must meet.
 */
final class Shape {
  /** The keywords that by themselves say nothing of which values are valid. */
  private static final Set<String> NEUTRAL =
      Set.of(
          "$ref",
          "allOf",
          "$schema",
          "$id",
          "$comment",
          "$defs",
          "definitions",
          "title",
          "description",
          "default",
          "examples",
          "deprecated",
          "readOnly",
          "writeOnly");

  /** The keywords that apply other schemas to the whole value, on some condition. */
  static final List<String> CONDITIONS =
      List.of(
          "anyOf", "oneOf", "not", "if", "dependencies", "dependentRequired", "dependentSchemas");

  final Shapes shapes;
  final List<Part> parts;
  private @Nullable Set<Kind> kinds;
  private @Nullable Members members;
  private boolean inValues;

  Shape(Shapes shapes, List<Part> parts) {
    this.shapes = shapes;
    this.parts = parts;
  }

  /** Returns what is equal for shapes that differ only in their descriptions and defaults. */
  List<String> identity() {
    return parts.stream()
        .filter(part ->
            part.json().isBoolean()
                || part.json()
                    .propertyStream()
                    .anyMatch(entry -> !NEUTRAL.contains(entry.getKey())))
        .map(Part::where)
        .toList();
  }

  /** Returns the value of a keyword in each part that has it. */
  List<Part> all(String keyword) {
    return parts.stream()
        .filter(part -> part.has(keyword))
        .map(part -> part.child(keyword))
        .toList();
  }

  boolean has(List<String> keywords) {
    return parts.stream().anyMatch(part -> keywords.stream().anyMatch(part::has));
  }

  boolean has(String... keywords) {
    return has(List.of(keywords));
  }

  String description() {
    return Stream.concat(all("description").stream(), all("title").stream())
        .map(part -> part.json().asText())
        .findFirst()
        .orElse("");
  }

  /** Returns the branches of each {@code anyOf} and {@code oneOf}. */
  List<List<Shape>> choices() {
    return Stream.concat(all("anyOf").stream(), all("oneOf").stream()).map(this::branches).toList();
  }

  List<Shape> branches(Part choice) {
    return choice.items().stream().map(shapes::of).toList();
  }

  Members members() {
    if (members == null) {
      members = new Members(this);
    }
    return members;
  }

  /** Tells whether the items of a list have a schema for each position. */
  boolean isTuple() {
    return has("prefixItems") || all("items").stream().anyMatch(items -> items.json().isArray());
  }

  /** Returns the shape of each item of a list that is no tuple. */
  Shape items() {
    return shapes.of(isTuple() ? List.of() : all("items"));
  }

  /** Returns the kinds that a valid value may have. */
  Set<Kind> kinds() {
    if (kinds != null) {
      return kinds;
    }
    // A branch may lead back here.
    kinds = EnumSet.allOf(Kind.class);
    Set<Kind> left = EnumSet.allOf(Kind.class);
    all("type").forEach(type -> left.retainAll(Kind.allowedBy(type)));
    if (all("nullable").stream().anyMatch(flag -> flag.json().asBoolean())) {
      left.add(Kind.NULL);
    }
    if (parts.stream().anyMatch(part -> part.json().isBoolean() && !part.json().asBoolean())) {
      left.clear();
    }
    ownValues().ifPresent(values -> left.retainAll(values.stream().map(Kind::of).toList()));
    choices()
        .forEach(choice ->
            left.retainAll(choice.stream().flatMap(each -> each.kinds().stream()).toList()));
    kinds = left;
    return left;
  }

  boolean isUntyped() {
    return kinds().size() == Kind.values().length;
  }

  /** Tells whether null is allowed in so many words. */
  boolean isNullable() {
    return !isUntyped() && kinds().contains(Kind.NULL);
  }

  /** Returns the kinds of its KCL type. Authors often leave {@code type} to be understood. */
  Set<Kind> typedKinds() {
    if (isUntyped() && has("properties", "items")) {
      return EnumSet.of(has("properties") ? Kind.OBJECT : Kind.ARRAY);
    }
    Set<Kind> typed = EnumSet.allOf(Kind.class);
    typed.retainAll(kinds());
    // None belongs to every type.
    typed.remove(Kind.NULL);
    return typed;
  }

  /** Returns the only values that {@code enum} and {@code const} allow, if it has those. */
  Optional<List<JsonNode>> ownValues() {
    return Stream.concat(
            all("enum").stream().map(list -> list.json().valueStream().toList()),
            all("const").stream().map(value -> List.of(value.json())))
        .reduce((some, others) -> some.stream().filter(others::contains).toList());
  }

  /** Returns its own values, or those of a choice that is nothing but a list of values. */
  Optional<List<JsonNode>> values() {
    if (ownValues().isPresent() || choices().size() != 1 || inValues) {
      return ownValues();
    }
    inValues = true;
    try {
      List<JsonNode> all = new ArrayList<>();
      for (Shape branch : choices().getFirst()) {
        Optional<List<JsonNode>> values = branch.values();
        if (values.isEmpty() && !branch.typedKinds().isEmpty()) {
          return Optional.empty();
        }
        values.ifPresent(all::addAll);
      }
      return Optional.of(all);
    } finally {
      inValues = false;
    }
  }
}
