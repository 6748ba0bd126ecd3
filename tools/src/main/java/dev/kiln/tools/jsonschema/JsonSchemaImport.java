package dev.kiln.tools.jsonschema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.engine.Engine;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.source.KclError;
import dev.kiln.sources.schema.Names;
import dev.kiln.tools.data.Input;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Turns a JSON Schema into a KCL file. Its root comes first, so {@code vet} takes that. */
public final class JsonSchemaImport {
  private static final Pattern USES_REGEX = Pattern.compile("(?m)^ +.*\\bregex\\.match\\(");
  private static final Pattern HINT = Pattern.compile("\\$schema|\\$defs|properties");
  private static final int LONGEST_TITLE = 40;

  private final Part root;
  private final Shapes shapes;
  private final String name;
  private final Predicates predicates;
  private final SchemaWriter schemas;

  private JsonSchemaImport(Part root, Shapes shapes, Trial trial) {
    this.root = root;
    this.shapes = shapes;
    String title = Names.capitalized(root.json().path("title").asText());
    String file = root.file().replaceFirst("(?s).*/", "").replaceFirst("(?s)\\..*", "");
    name = nameFor(title.isEmpty() || title.length() > LONGEST_TITLE ? file : title);
    predicates = new Predicates(name);
    schemas = new SchemaWriter(predicates, trial);
  }

  /** Tells whether a file is a schema, by its name or by what only a schema has at its top. */
  public static boolean recognises(Input input) {
    if (input.label().matches("(?s).*\\.schema\\.(json|ya?ml)")) {
      return true;
    } else if (!HINT.matcher(input.source().text()).find()) {
      return false;
    }
    try {
      JsonNode top = SchemaFiles.parse(input);
      // Settings often name their own schema in `$schema`.
      return top.path("$schema").asText().matches("https?://json-schema\\.org/.*")
          || top.path("$defs").isObject()
          || (top.path("type").asText().equals("object") && top.path("properties").isObject());
    } catch (KclError _) {
      return false;
    }
  }

  /**
   * Returns the KCL for a schema, or for the definitions of an OpenAPI document.
   *
   * @param files gives another file that it refers to, by a path like the input's label
   * @param warnings hears of what the KCL does not check
   */
  public static String convert(
      Input input,
      Function<String, Optional<Input>> files,
      Engine engine,
      Consumer<Diagnostic> warnings) {
    var documents = new SchemaFiles(files);
    var trial = new Trial(engine);
    try {
      Part root = documents.read(input);
      var shapes = new Shapes(documents, trial, warning -> warnings.accept(warning.warning()));
      return new JsonSchemaImport(root, shapes, trial).write();
    } catch (StackOverflowError _) {
      throw new KclError(input.label() + ": the schema nests too deeply");
    }
  }

  private String write() {
    Shape top = shapes.of(root);
    Map<Shape, String> defined = definitions();
    // A file may be only a collection of definitions.
    boolean hasRoot =
        top.identity().isEmpty() ? defined.isEmpty() : !root.has("openapi") && !root.has("swagger");
    if (!hasRoot && defined.isEmpty()) {
      throw root.error("there is no schema of an object in this file");
    }
    List<String> blocks = new ArrayList<>();
    if (hasRoot) {
      schemas.define(
          top,
          defined.entrySet().stream()
              .filter(each -> each.getKey().identity().equals(top.identity()))
              .map(Map.Entry::getValue)
              .findFirst()
              .orElse(name));
    }
    defined.forEach(schemas::define);
    if (hasRoot) {
      writeRoot(top).ifPresent(blocks::add);
    }
    defined.forEach(schemas::nameOf);
    blocks.addAll(schemas.writeAll());
    String code = String.join("\n", blocks);
    code += predicates.definitionsFor(code);
    return (USES_REGEX.matcher(code.replaceAll("(?s)r\"\"\".*?\"\"\"", "")).find()
            ? "import regex\n\n"
            : "")
        + code;
  }

  /** Asks for the root's schema. If the root is no object, this returns a type in its place. */
  private Optional<String> writeRoot(Shape top) {
    Set<Kind> kinds = top.typedKinds();
    if (kinds.equals(Set.of(Kind.OBJECT)) || (top.isUntyped() && kinds.contains(Kind.OBJECT))) {
      schemas.nameOf(top, name);
      schemas.checks.unchecked(top).forEach(this::warnOfUnchecked);
      return Optional.empty();
    }
    schemas
        .checks
        .of(top, "item")
        .forEach(rule -> warnOfUnchecked("that it must " + rule.demand()));
    String alias = kinds.contains(Kind.OBJECT) && TypeWriter.isSchema(top) ? name + "Type" : name;
    return Optional.of("type " + alias + " = " + schemas.types.of(top, name + "Item") + "\n");
  }

  private void warnOfUnchecked(String what) {
    shapes.warn(root, "at the root of a schema, KCL cannot check " + what);
  }

  /** Returns the definitions that get a schema. Any other is written where it is used. */
  private Map<Shape, String> definitions() {
    Map<Shape, String> defined = new LinkedHashMap<>();
    for (Part section :
        List.of(
            root.child("$defs"),
            root.child("definitions"),
            root.child("components").child("schemas"))) {
      section
          .entries()
          .forEach((key, part) -> {
            if (part.json().isObject() && TypeWriter.isSchema(shapes.of(part))) {
              defined.putIfAbsent(
                  shapes.of(part), nameFor(key.replaceFirst("(?s).*\\.(?=[A-Z])", "")));
            }
          });
    }
    return defined;
  }

  private static String nameFor(String words) {
    String name = Names.capitalized(words);
    return name.isEmpty() ? "Schema" : Names.identifier(name);
  }
}
