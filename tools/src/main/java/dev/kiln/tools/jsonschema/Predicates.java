package dev.kiln.tools.jsonschema;

import static java.util.stream.Collectors.joining;

import dev.kiln.sources.schema.Names;
import dev.kiln.tools.data.Literals;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * The lambdas that tell whether any value has a shape. Checks call them for what a KCL type cannot
 * say, such as {@code oneOf}. Only those that are called are written.
 */
final class Predicates {
  private static final Pattern CALL = Pattern.compile("\\b(_\\w+)\\(");

  /** A string, or else the call of a builtin that the lambdas use. */
  private static final Pattern BUILTIN =
      Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|\\b(len|isunique|abs|round|typeof)(?=\\()");

  private final String prefix;
  private final Set<String> attributes = new HashSet<>();
  private final Map<List<Object>, String> names = new HashMap<>();
  private final Set<String> taken = new HashSet<>();
  private final Map<String, Supplier<String>> lambdas = new HashMap<>();
  private final Map<String, String> written = new HashMap<>();

  /** Takes what the names start with, so that the files of one package do not share any. */
  Predicates(String root) {
    prefix = "_is" + root;
    lambdas.put(
        "_kind",
        () ->
            lambda(
                "str",
                "typeof(value) if typeof(value) in [\"None\", \"bool\", \"int\", \"float\", \"str\", \"list\"] else \"dict\""));
    lambdas.put(
        "_keys",
        () -> lambda("[str]", "[key for key, item in value if item not in [None, Undefined]]"));
  }

  /** Returns the condition that an expression has a shape. */
  String test(Shape shape, String subject) {
    return call(shape, "", () -> new Conditions(shape, this).all(), subject);
  }

  /** Returns the condition that it meets the shape's {@link Shape#CONDITIONS}. */
  String testConditions(Shape shape, String subject) {
    return call(shape, "Consistent", () -> new Conditions(shape, this).conditional(), subject);
  }

  private String call(
      Shape shape, String suffix, Supplier<List<String>> conditions, String subject) {
    String name =
        names.computeIfAbsent(
            List.of(shape.identity(), suffix),
            _ -> Names.unique(prefix + lastName(shape) + suffix, taken));
    lambdas.putIfAbsent(name, () -> lambda("bool", conjunction(conditions.get())));
    return name + "(" + subject + ")";
  }

  /** Returns the property or the definition that a shape is written under. */
  private static String lastName(Shape shape) {
    String where = shape.identity().isEmpty() ? "" : shape.identity().getFirst();
    return Names.capitalized(
        where.replaceFirst("(?s).*(#|/(properties|definitions|\\$defs)/)", ""));
  }

  private static String conjunction(List<String> conditions) {
    return switch (conditions.size()) {
      case 0 -> "True";
      case 1 -> conditions.getFirst();
      default -> "False not in " + Literals.lines("[", conditions, "]", "    ");
    };
  }

  private static String lambda(String result, String body) {
    return " = lambda value: any -> " + result + " {\n    " + body + "\n}\n";
  }

  /** Notes the attributes of a schema whose checks may call the lambdas. */
  void noteAttributes(Set<String> keys) {
    attributes.addAll(keys);
  }

  /**
   * In {@code kcl}, an attribute hides a builtin even in the lambdas that its schema calls, so they
   * call such a builtin by another name.
   */
  private String withAliases(String definitions) {
    Set<String> hidden = new TreeSet<>();
    String renamed =
        BUILTIN
            .matcher(definitions)
            .replaceAll(found -> {
              if (!attributes.contains(found.group(1))) {
                return "$0";
              }
              hidden.add(found.group(1));
              return "_$0";
            });
    return hidden.stream().map(name -> "\n_" + name + " = " + name + "\n").collect(joining())
        + renamed;
  }

  /** Returns the definitions that some code needs. */
  String definitionsFor(String code) {
    Set<String> needed = new LinkedHashSet<>();
    Deque<String> unread = new ArrayDeque<>(List.of(code));
    var text = new StringBuilder();
    while (!unread.isEmpty()) {
      for (String name :
          CALL.matcher(unread.remove()).results().map(call -> call.group(1)).toList()) {
        Supplier<String> lambda = lambdas.get(name);
        if (lambda != null && needed.add(name)) {
          unread.add(written.computeIfAbsent(name, _ -> lambda.get()));
          text.append('\n').append(name).append(unread.getLast());
        }
      }
    }
    return withAliases(text.toString());
  }
}
