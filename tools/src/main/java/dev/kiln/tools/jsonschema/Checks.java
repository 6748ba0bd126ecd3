package dev.kiln.tools.jsonschema;

import dev.kiln.sources.schema.Names;
import dev.kiln.sources.schema.SchemaText;
import dev.kiln.tools.jsonschema.Rules.Rule;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds what a shape asks beyond its KCL type, and writes that as plainly as it can be. */
final class Checks {
  private final Predicates predicates;
  private final Set<Shape> open = new HashSet<>();

  Checks(Predicates predicates) {
    this.predicates = predicates;
  }

  /** Returns the rules for an expression that has the shape's type, and is not None. */
  List<Rule> of(Shape shape, String subject) {
    if (!open.add(shape)) {
      return List.of(whole(shape, subject));
    }
    try {
      return rules(shape, subject);
    } finally {
      open.remove(shape);
    }
  }

  /** Returns one rule for all that a shape asks. */
  Rule whole(Shape shape, String subject) {
    List<String> identity = shape.identity();
    String where = identity.isEmpty() ? "#" : identity.getFirst().replaceFirst("^[^#]*/", "");
    return new Rule(predicates.test(shape, subject), "match " + where);
  }

  private List<Rule> rules(Shape shape, String subject) {
    Set<Kind> kinds = shape.typedKinds();
    if (kinds.equals(Set.of(Kind.OBJECT)) && TypeWriter.isSchema(shape)) {
      return unchecked(shape).isEmpty() && shape.ownValues().isEmpty()
          ? List.of()
          : List.of(whole(shape, subject));
    }
    boolean typesSuffice =
        !kinds.isEmpty()
            && !shape.isTuple()
            && !shape.has("contains")
            && !shape.has(Rules.OF_ALL_KEYS)
            && conditionsAreInType(shape);
    if (!typesSuffice) {
      return List.of(whole(shape, subject));
    }
    List<Rule> rules = new ArrayList<>();
    if (TypeWriter.literals(shape).isEmpty()) {
      shape.ownValues().ifPresent(values -> rules.add(Rules.among(values, subject)));
    }
    kinds.forEach(kind -> rules.addAll(ofKind(shape, kind, subject)));
    boolean oneKind = kinds.size() == 1 || kinds.equals(Set.of(Kind.INTEGER, Kind.FLOAT));
    return oneKind || rules.isEmpty()
        ? rules.stream().distinct().toList()
        : List.of(whole(shape, subject));
  }

  private List<Rule> ofKind(Shape shape, Kind kind, String subject) {
    String item = subject.startsWith("item") ? subject + "Part" : "item";
    List<Rule> rules = new ArrayList<>(Rules.of(shape, kind, subject));
    if (kind == Kind.ARRAY && shape.has("items")) {
      rules.addAll(each(shape.items(), "all " + item + " in " + subject, item, "items"));
    } else if (kind == Kind.OBJECT && !shape.members().keys().isEmpty()) {
      if (shape.isUntyped() || !unchecked(shape).isEmpty()) {
        rules.add(whole(shape, subject));
      }
    } else if (kind == Kind.OBJECT && shape.has("additionalProperties", "unevaluatedProperties")) {
      if (shape.isUntyped()) {
        rules.add(whole(shape, subject));
      }
      rules.addAll(
          each(shape.members().others(), "all _, " + item + " in " + subject, item, "values"));
    }
    return rules;
  }

  private List<Rule> each(Shape shape, String loop, String item, String plural) {
    String unlessNull = shape.kinds().contains(Kind.NULL) ? item + " == None or " : "";
    return of(shape, item).stream()
        .map(rule ->
            new Rule(
                loop + " { " + unlessNull + rule.condition() + " }",
                "have " + plural + " that " + rule.demand().replaceFirst("^be ", "are ")))
        .toList();
  }

  /** A union type says all of a choice whose branches are of different kinds and have no rules. */
  private boolean conditionsAreInType(Shape shape) {
    long conditions =
        Shape.CONDITIONS.stream().mapToLong(keyword -> shape.all(keyword).size()).sum();
    if (conditions == 0) {
      return true;
    } else if (conditions > 1
        || shape.choices().isEmpty()
        || shape.ownValues().isPresent()
        || TypeWriter.hasStructure(shape)) {
      return false;
    }
    List<Shape> branches = shape.choices().getFirst();
    if (!TypeWriter.literals(shape).isEmpty()) {
      return true;
    }
    Set<Kind> seen = new HashSet<>();
    return branches.stream()
        .filter(branch -> !branch.typedKinds().isEmpty())
        .allMatch(branch ->
            !branch.isUntyped()
                && branch.typedKinds().stream().allMatch(seen::add)
                && branch.values().isEmpty()
                && of(branch, "item").isEmpty());
  }

  /**
   * Returns what the checks in an object's own schema cannot see, as they can read only attributes
   * that have a name. The schema that holds the object checks that.
   */
  List<String> unchecked(Shape shape) {
    Members members = shape.members();
    List<String> unchecked = new ArrayList<>(Rules.OF_ALL_KEYS);
    unchecked.removeIf(keyword -> !shape.has(keyword));
    if (!members.isClosed() && !of(members.others(), "item").isEmpty()) {
      unchecked.add("the bounds of additionalProperties");
    }
    if (!canCheckConditions(shape)
        || (members.conditionsSeeAllKeys() && !SchemaWriter.isClosed(shape))) {
      unchecked.add("some conditions");
    }
    for (String key : members.keys()) {
      if (!SchemaText.canDeclare(key)
          || (!Names.isName(key) && !of(members.of(key), "item").isEmpty())) {
        unchecked.add("the bounds of `" + key + "`");
      }
    }
    return unchecked;
  }

  static boolean canCheckConditions(Shape shape) {
    return shape.members().conditionalKeys().stream().allMatch(Names::isName);
  }
}
