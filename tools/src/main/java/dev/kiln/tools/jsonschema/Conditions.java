package dev.kiln.tools.jsonschema;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.tools.data.Literals;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Writes all that a shape asks as conditions on {@code value}, which may be of any kind. */
final class Conditions {
  private static final String VALUE = "value";

  private final Shape shape;
  private final Predicates predicates;
  private final List<String> conditions = new ArrayList<>();

  Conditions(Shape shape, Predicates predicates) {
    this.shape = shape;
    this.predicates = predicates;
  }

  List<String> all() {
    if (!shape.isUntyped()) {
      conditions.add(
          "_kind(value) in " + strings(shape.kinds().stream().map(kind -> kind.inKcl).toList()));
    }
    shape.ownValues().ifPresent(values -> conditions.add(Rules.among(values, VALUE).condition()));
    for (Kind kind : shape.kinds()) {
      Rules.of(shape, kind, VALUE).forEach(rule -> add(kind, rule.condition()));
    }
    shape.parts.forEach(this::items);
    entries();
    return conditional();
  }

  /** Returns the conditions so far, and those of the keywords that apply other schemas. */
  List<String> conditional() {
    shape.all("anyOf").forEach(choice -> choice(choice, false));
    shape
        .all("oneOf")
        .forEach(choice -> choice(choice, isExact(choice, "more than one branch may match")));
    for (Part part : shape.parts) {
      if (part.has("not") && isExact(part.child("not"), "this is not checked")) {
        conditions.add("not " + test(part.child("not"), VALUE));
      }
      if (part.has("if") && isExact(part.child("if"), "this is not checked")) {
        conditions.add(
            optional(part, "then")
                + " if "
                + test(part.child("if"), VALUE)
                + " else "
                + optional(part, "else"));
      }
    }
    for (Part dependencies : Members.dependencies(shape)) {
      dependencies
          .entries()
          .forEach((key, needs) -> {
            String met =
                needs.json().isArray()
                    ? "all key in " + strings(needs.texts()) + " { key in _keys(value) }"
                    : test(needs, VALUE);
            add(Kind.OBJECT, Literals.string(key) + " not in _keys(value) or " + met);
          });
    }
    return conditions;
  }

  private void choice(Part choice, boolean justOne) {
    List<String> tests = choice.items().stream().map(branch -> test(branch, VALUE)).toList();
    String list = "[" + String.join(", ", tests) + "]";
    conditions.add(
        justOne ? "len([match for match in " + list + " if match]) == 1" : "True in " + list);
  }

  /**
   * What is not checked always passes. Where a match counts against a value, that would refuse
   * valid ones.
   */
  private boolean isExact(Part part, String otherwise) {
    boolean exact =
        part.json().findValues("format").stream().noneMatch(JsonNode::isTextual)
            && part.json().findValuesAsText("$ref").stream()
                .noneMatch(each -> each.contains("://"));
    if (!exact) {
      shape.shapes.warn(part, otherwise + ", as it rests on a `format` or a remote `$ref`");
    }
    return exact;
  }

  private void items(Part part) {
    boolean old = part.json().path("items").isArray();
    List<Part> first = part.child(old ? "items" : "prefixItems").items();
    for (int i = 0; i < first.size(); i++) {
      add(Kind.ARRAY, "len(value) <= " + i + " or " + test(first.get(i), "value[" + i + "]"));
    }
    String rest = old ? "additionalItems" : "items";
    if (part.has(rest)) {
      add(
          Kind.ARRAY,
          "all index, item in value { index < "
              + first.size()
              + " or "
              + test(part.child(rest), "item")
              + " }");
    }
    if (part.has("contains")) {
      String count =
          "len([item for item in value if " + test(part.child("contains"), "item") + "])";
      add(
          Kind.ARRAY,
          count
              + " >= "
              + (part.has("minContains") ? Rules.number(part.child("minContains")) : "1"));
      if (part.has("maxContains")) {
        add(Kind.ARRAY, count + " <= " + Rules.number(part.child("maxContains")));
      }
    }
  }

  private void entries() {
    Members members = shape.members();
    for (String key : members.keys()) {
      String name = Literals.string(key);
      if (members.isRequired(key)) {
        add(Kind.OBJECT, name + " in _keys(value)");
      }
      if (!members.of(key).identity().isEmpty()) {
        add(
            Kind.OBJECT,
            name
                + " not in _keys(value) or "
                + predicates.test(members.of(key), "value[" + name + "]"));
      }
    }
    shape.parts.forEach(this::otherEntries);
    if (!shape.has("patternProperties", "additionalProperties")) {
      Set<String> known = new LinkedHashSet<>(members.keys());
      known.addAll(members.conditionalKeys());
      shape
          .all("unevaluatedProperties")
          .forEach(rest -> eachKey("key in " + strings(known) + " or " + test(rest, "item")));
    }
    shape.all("propertyNames").forEach(names -> eachKey(test(names, "key")));
    shape
        .all("minProperties")
        .forEach(n -> add(Kind.OBJECT, "len(_keys(value)) >= " + Rules.number(n)));
    shape
        .all("maxProperties")
        .forEach(n -> add(Kind.OBJECT, "len(_keys(value)) <= " + Rules.number(n)));
  }

  private void otherEntries(Part part) {
    List<String> described = new ArrayList<>();
    if (part.has("properties")) {
      described.add("key in " + strings(part.child("properties").entries().keySet()));
    }
    part.child("patternProperties")
        .entries()
        .forEach((pattern, schema) -> {
          Optional<String> matches = shape.shapes.patterns.test("key", pattern, schema);
          matches.ifPresent(test -> eachKey("not " + test + " or " + test(schema, "item")));
          described.add(matches.orElse("True"));
        });
    if (part.has("additionalProperties")) {
      String allowed = test(part.child("additionalProperties"), "item");
      eachKey(Stream.concat(described.stream(), Stream.of(allowed)).collect(joining(" or ")));
    }
  }

  private void eachKey(String condition) {
    add(Kind.OBJECT, "all key, item in value { item in [None, Undefined] or " + condition + " }");
  }

  /** Adds a condition that is only about values of one kind. */
  private void add(Kind kind, String condition) {
    if (shape.kinds().contains(kind)) {
      conditions.add("_kind(value) != \"" + kind.inKcl + "\" or " + condition);
    }
  }

  private String optional(Part part, String keyword) {
    return part.has(keyword) ? test(part.child(keyword), VALUE) : "True";
  }

  private String test(Part part, String subject) {
    return predicates.test(shape.shapes.of(part), subject);
  }

  private static String strings(Collection<String> texts) {
    return texts.stream().map(Literals::string).collect(joining(", ", "[", "]"));
  }
}
