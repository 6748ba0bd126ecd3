package dev.kiln.tools.jsonschema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.tools.data.Literals;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Carries defaults over. In a JSON Schema a default is only a remark, but KCL fills it in and
 * checks it, so one that is not valid would make valid data fail.
 */
record Defaults(Predicates predicates, Trial trial) {
  /** Returns the default of an attribute as an expression, or nothing. */
  String of(Shape holder, String key) {
    Shape shape = holder.members().of(key);
    List<Part> given = shape.all("default");
    if (given.isEmpty() || given.getFirst().json().isNull()) {
      return "";
    }
    JsonNode value = given.getFirst().json();
    String test = predicates.test(shape, Literals.inline(value));
    if (!shape.typedKinds().contains(Kind.of(value))
        || !trial.holds(predicates.definitionsFor(test), test)) {
      shape.shapes.warn(
          given.getFirst(), "this default is not valid for its own schema, so it is left out");
      return "";
    } else if (holder.members().countsPresence(key)) {
      shape.shapes.warn(
          given.getFirst(),
          "a condition asks whether this key is given, so its default is left out");
      return "";
    } else if (leadsTo(holder, shape, value, new HashSet<>())) {
      shape.shapes.warn(given.getFirst(), "this default would contain itself, so it is left out");
      return "";
    }
    return Literals.block(value, "    ");
  }

  /** Tells whether a value, with the defaults that fill it, has an object of the holder's shape. */
  private static boolean leadsTo(
      Shape holder, Shape shape, JsonNode value, Set<List<Object>> seen) {
    if (!value.isContainerNode() || !seen.add(List.of(shape, value))) {
      return false;
    } else if (shape.choices().stream()
        .flatMap(List::stream)
        .anyMatch(each -> leadsTo(holder, each, value, seen))) {
      return true;
    } else if (value.isArray()) {
      return value.valueStream().anyMatch(item -> leadsTo(holder, shape.items(), item, seen));
    }
    Members members = shape.members();
    return shape.identity().equals(holder.identity())
        || value
            .propertyStream()
            .anyMatch(entry -> leadsTo(holder, members.of(entry.getKey()), entry.getValue(), seen))
        || members.keys().stream()
            .map(members::of)
            .anyMatch(inner ->
                inner.all("default").stream()
                    .anyMatch(each -> leadsTo(holder, inner, each.json(), seen)));
  }
}
