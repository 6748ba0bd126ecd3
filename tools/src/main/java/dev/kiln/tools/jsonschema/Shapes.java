package dev.kiln.tools.jsonschema;

import dev.kiln.engine.source.KclError;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Makes each {@link Shape} once, and hears what cannot be carried over into KCL. */
final class Shapes {
  /** {@code allOf} can combine few definitions in very many ways. */
  private static final int MOST = 200_000;

  private static final List<String> UNSUPPORTED =
      List.of("unevaluatedItems", "$dynamicRef", "$recursiveRef");
  private static final Set<String> LISTS = Set.of("allOf", "anyOf", "oneOf", "enum", "prefixItems");

  final Patterns patterns;
  private final SchemaFiles files;
  private final Consumer<KclError> warnings;
  private final Map<List<String>, Shape> made = new HashMap<>();

  Shapes(SchemaFiles files, Trial trial, Consumer<KclError> warnings) {
    this.files = files;
    this.warnings = warnings;
    patterns = new Patterns(trial, warnings);
  }

  Shape of(Part part) {
    return of(List.of(part));
  }

  /** Returns the shape of the values that all the parts allow. */
  Shape of(List<Part> parts) {
    Map<String, Part> all = new LinkedHashMap<>();
    parts.forEach(part -> flatten(part, all));
    if (made.size() > MOST) {
      throw new KclError("the schema has more than " + MOST + " parts");
    }
    return made.computeIfAbsent(
        List.copyOf(all.keySet()), _ -> new Shape(this, List.copyOf(all.values())));
  }

  private void flatten(Part part, Map<String, Part> all) {
    if (!part.json().isObject() && !part.json().isBoolean()) {
      throw part.error("a schema is an object, true or false");
    }
    if (all.putIfAbsent(part.where(), part) != null) {
      return;
    }
    for (String keyword : LISTS) {
      if (part.has(keyword) && !part.json().path(keyword).isArray()) {
        throw part.child(keyword).error("this must be a list");
      }
    }
    UNSUPPORTED.stream()
        .filter(part::has)
        .forEach(keyword -> warn(part.child(keyword), "this keyword is not checked"));
    if (part.has("$ref")) {
      Part reference = part.child("$ref");
      files
          .follow(reference)
          .ifPresentOrElse(
              target -> flatten(target, all),
              () ->
                  warn(
                      reference,
                      "`"
                          + reference.json().asText()
                          + "` is not fetched, so any value passes here; to have it checked, refer to a copy on disk"));
    }
    part.child("allOf").items().forEach(each -> flatten(each, all));
  }

  void warn(Part part, String problem) {
    warnings.accept(part.error(problem));
  }
}
