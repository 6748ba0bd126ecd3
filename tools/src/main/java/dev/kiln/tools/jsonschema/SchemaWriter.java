package dev.kiln.tools.jsonschema;

import static java.util.stream.Collectors.joining;

import dev.kiln.sources.schema.Names;
import dev.kiln.sources.schema.SchemaText;
import dev.kiln.tools.jsonschema.Rules.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Names the shapes of objects, and writes a KCL schema for each. */
final class SchemaWriter {
  final TypeWriter types = new TypeWriter(this);
  final Checks checks;
  private final Predicates predicates;
  private final Defaults defaults;
  private final Set<String> taken = new HashSet<>();
  private final Map<List<String>, String> names = new HashMap<>();
  private final Set<List<String>> defined = new HashSet<>();
  private final Set<String> queued = new HashSet<>();
  private final List<Map.Entry<String, Shape>> queue = new ArrayList<>();

  SchemaWriter(Predicates predicates, Trial trial) {
    this.predicates = predicates;
    checks = new Checks(predicates);
    defaults = new Defaults(predicates, trial);
  }

  /** Gives a shape the name that its author chose, before a nested object can take it. */
  String define(Shape shape, String name) {
    defined.add(shape.identity());
    return names.computeIfAbsent(shape.identity(), _ -> take(name));
  }

  /** {@code kcl} takes a schema whose name ends in Protocol for one, and refuses its checks. */
  private String take(String name) {
    return Names.unique(name.endsWith("Protocol") ? name + "Schema" : name, taken);
  }

  boolean isDefined(Shape shape) {
    return defined.contains(shape.identity());
  }

  /** Returns the name of a shape's schema, which will be written. */
  String nameOf(Shape shape, String otherwise) {
    String name = names.computeIfAbsent(shape.identity(), _ -> take(otherwise));
    if (queued.add(name)) {
      queue.add(Map.entry(name, shape));
    }
    return name;
  }

  /** Returns the schemas that have been asked for, and those that they need. */
  List<String> writeAll() {
    List<String> texts = new ArrayList<>();
    for (int i = 0; i < queue.size(); i++) {
      texts.add(write(queue.get(i).getKey(), queue.get(i).getValue()));
    }
    return texts;
  }

  /** Tells whether a shape allows no keys but those that it or its conditions name. */
  static boolean isClosed(Shape shape) {
    return shape.members().isClosed()
        || shape.choices().stream()
            .anyMatch(choice -> choice.stream().allMatch(each -> each.members().isClosed()));
  }

  private String write(String name, Shape shape) {
    Members members = shape.members();
    Set<String> keys = new LinkedHashSet<>(members.keys());
    keys.addAll(members.conditionalKeys());
    boolean undeclared = keys.removeIf(key -> !SchemaText.canDeclare(key));
    var text = new SchemaText();
    predicates.noteAttributes(keys);
    boolean hidesWord = Rules.WORDS.stream().anyMatch(keys::contains);
    keys.forEach(key -> attribute(text, name, shape, key, hidesWord));
    if (undeclared || !isClosed(shape)) {
      text.open(undeclared ? "any" : types.of(members.others(), name + "Value"));
    }
    if (shape.has(Shape.CONDITIONS) && Checks.canCheckConditions(shape)) {
      String seen =
          (members.conditionsSeeAllKeys() ? keys : members.conditionalKeys())
              .stream()
                  .filter(Names::isName)
                  .map(key -> Names.quoted(key) + " = " + Names.attribute(key))
                  .collect(joining(", ", "{", "}"));
      String keywords = Shape.CONDITIONS.stream().filter(shape::has).collect(joining(" and "));
      text.check(predicates.testConditions(shape, seen), name + " must meet its " + keywords);
    }
    return text.write(name, shape.description());
  }

  private void attribute(
      SchemaText text, String schema, Shape holder, String key, boolean hidesWord) {
    Shape shape = holder.members().of(key);
    boolean required = holder.members().isRequired(key);
    String type = types.of(shape, schema + Names.capitalized(key));
    text.attribute(key, type, required, defaults.of(holder, key), shape.description());
    if (!Names.isName(key)) {
      return;
    }
    String subject = Names.attribute(key);
    List<Rule> rules = checks.of(shape, subject);
    for (Rule rule :
        hidesWord && !rules.isEmpty() ? List.of(checks.whole(shape, subject)) : rules) {
      String guard = required ? "" : " if " + subject + " not in [None, Undefined]";
      text.check(rule.condition() + guard, key + " must " + rule.demand());
    }
  }
}
