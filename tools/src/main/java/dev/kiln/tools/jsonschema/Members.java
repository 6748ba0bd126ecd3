package dev.kiln.tools.jsonschema;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What a shape says about the keys of an object. */
final class Members {
  private final Shape shape;
  private final Shapes shapes;
  private final Set<String> required = new LinkedHashSet<>();
  private final Set<String> keys = new LinkedHashSet<>();

  Members(Shape shape) {
    this.shape = shape;
    shapes = shape.shapes;
    for (Part properties : shape.all("properties")) {
      if (!properties.json().isObject()) {
        throw properties.error("this must be an object");
      }
      keys.addAll(properties.entries().keySet());
    }
    shape.all("required").forEach(list -> required.addAll(list.texts()));
    keys.addAll(required);
  }

  /** Returns the keys that are described or required. */
  Set<String> keys() {
    return keys;
  }

  /**
   * KCL does not tell null from a value that is left out, so a key that may be null is optional.
   */
  boolean isRequired(String key) {
    return required.contains(key) && !of(key).isNullable();
  }

  /** Returns the shape of a key's value. */
  Shape of(String key) {
    List<Part> applying = new ArrayList<>();
    for (Part part : shape.parts) {
      int before = applying.size();
      if (part.child("properties").has(key)) {
        applying.add(part.child("properties").child(key));
      }
      part.child("patternProperties")
          .entries()
          .forEach((pattern, schema) -> {
            if (shapes.patterns.matches(key, pattern, schema)) {
              applying.add(schema);
            }
          });
      if (applying.size() == before && part.has("additionalProperties")) {
        applying.add(part.child("additionalProperties"));
      }
    }
    return shapes.of(applying);
  }

  /** Returns the shape of the values of all other keys, as far as it is the same for each. */
  Shape others() {
    if (shape.has("patternProperties")) {
      return shapes.of(List.of());
    }
    return shapes.of(
        Stream.concat(
                shape.all("additionalProperties").stream(),
                shape.all("unevaluatedProperties").stream())
            .toList());
  }

  boolean isClosed() {
    return others().kinds().isEmpty();
  }

  /** Returns the keys that its conditions speak of. */
  Set<String> conditionalKeys() {
    Set<String> found = new LinkedHashSet<>();
    for (Shape each : withConditions()) {
      if (!each.equals(shape)) {
        found.addAll(each.members().keys);
      }
      for (Part dependencies : dependencies(each)) {
        dependencies
            .entries()
            .forEach((key, needs) -> {
              found.add(key);
              found.addAll(needs.texts());
            });
      }
    }
    return found;
  }

  /** Tells whether just having a key can count against an object. */
  boolean countsPresence(String key) {
    Stream<Shape> exclusive =
        Stream.concat(
            shape.all("oneOf").stream().flatMap(choice -> shape.branches(choice).stream()),
            shape.all("not").stream().map(shapes::of));
    return dependencies(shape).stream().anyMatch(part -> part.has(key))
        || exclusive.anyMatch(
            each -> each.members().required.contains(key) && !each.has("properties"));
  }

  /** Tells whether a condition speaks of all keys, and not only of those that it names. */
  boolean conditionsSeeAllKeys() {
    return withConditions().stream()
        .anyMatch(each ->
            !each.equals(shape)
                && (each.has(Rules.OF_ALL_KEYS)
                    || each.has("additionalProperties", "unevaluatedProperties")));
  }

  static List<Part> dependencies(Shape shape) {
    return Stream.of("dependencies", "dependentRequired", "dependentSchemas")
        .flatMap(keyword -> shape.all(keyword).stream())
        .toList();
  }

  /** Returns the shape, and all that its conditions may apply to the same value. */
  private List<Shape> withConditions() {
    List<Shape> all = new ArrayList<>(List.of(shape));
    Set<Shape> seen = new HashSet<>(all);
    for (int i = 0; i < all.size(); i++) {
      Shape each = all.get(i);
      Stream.of(
              each.choices().stream().flatMap(List::stream),
              Stream.of("not", "if", "then", "else")
                  .flatMap(keyword -> each.all(keyword).stream())
                  .map(shapes::of),
              dependencies(each).stream()
                  .flatMap(part -> part.entries().values().stream())
                  .filter(part -> !part.json().isArray())
                  .map(shapes::of))
          .flatMap(found -> found)
          .filter(seen::add)
          .forEach(all::add);
    }
    return all;
  }
}
