package dev.kiln.operator.render;

import dev.kiln.engine.Output;
import dev.kiln.engine.diagnostic.Place;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the signs that a program may have lost an object by mistake, though it may be meant. */
final class Slips {
  /** Bounds the search, as a program can repeat a value for free. */
  private static final int MAX_VISITS = 1_000_000;

  private static final int MAX_DEPTH = 64;

  /** An object's identity. An empty namespace may be filled in on the way to {@code items}. */
  private record Name(String kind, String namespace, String name) {
    static @Nullable Name of(Map<?, ?> object) {
      return object.get("apiVersion") instanceof String
              && object.get("kind") instanceof String kind
              && object.get("metadata") instanceof Map<?, ?> metadata
              && metadata.get("name") instanceof String name
          ? new Name(kind, metadata.get("namespace") instanceof String given ? given : "", name)
          : null;
    }
  }

  private final Output output;
  private final Set<Name> rendered = new HashSet<>();
  private long visits;

  private Slips(Output output, List<ObjectFinder.Found> found) {
    this.output = output;
    for (ObjectFinder.Found one : found) {
      Name name = Objects.requireNonNull(Name.of(one.object()));
      rendered.add(name);
      rendered.add(new Name(name.kind(), "", name.name()));
    }
  }

  /** Returns the first sign, as a clause that names its line and quotes no value. */
  static Optional<String> doubt(Output output, List<ObjectFinder.Found> found) {
    var slips = new Slips(output, found);
    List<?> documents = output.documents();
    if (output.isStream()) {
      return slips
          .gap(documents, "yaml_stream", 0)
          .or(() -> slips.leftOut(output.replacedVariables(), "yaml_stream"));
    }
    Object result = documents.getFirst();
    if (result instanceof Map<?, ?> variables && variables.get("items") instanceof List<?> items) {
      return slips.gap(items, "`items`", 0).or(() -> slips.leftOut(variables, "`items`"));
    }
    return output.undefinedVariables().entrySet().stream()
        .findFirst()
        .map(unset -> "%s sets `%s` to Undefined".formatted(unset.getValue(), unset.getKey()))
        .or(() -> slips.gap(result, "a list of objects", 0));
  }

  /** Looks through the lists that hold objects, and not into the objects. */
  private Optional<String> gap(@Nullable Object value, String list, int depth) {
    Iterable<?> members = members(value, depth);
    if (value instanceof List<?> items && items.stream().allMatch(Map.class::isInstance)) {
      Optional<Place> place = output.gap(items);
      if (place.isPresent()) {
        return Optional.of("%s puts Undefined in %s".formatted(place.get(), list));
      }
    }
    for (Object member : members) {
      Optional<String> found = gap(member, list, depth + 1);
      if (found.isPresent()) {
        return found;
      }
    }
    return Optional.empty();
  }

  private Optional<String> leftOut(Map<?, ?> variables, String list) {
    for (var variable : variables.entrySet()) {
      Map<?, ?> object = unrendered(variable.getValue(), 0);
      if (object != null) {
        return Optional.of(
            "%s leaves out an object of `%s`%s; add it, or start the variable's name with `_`"
                .formatted(
                    list,
                    variable.getKey(),
                    output.origin(object).map(place -> ", from " + place).orElse("")));
      }
    }
    return Optional.empty();
  }

  private @Nullable Map<?, ?> unrendered(@Nullable Object value, int depth) {
    if (value instanceof Map<?, ?> object
        && Name.of(object) != null
        && !ObjectFinder.isList(object)) {
      return rendered.contains(Name.of(object)) ? null : object;
    }
    for (Object member : members(value, depth)) {
      Map<?, ?> found = unrendered(member, depth + 1);
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  private Iterable<?> members(@Nullable Object value, int depth) {
    Collection<?> members =
        switch (value) {
          case List<?> list -> list;
          case Map<?, ?> map when Name.of(map) == null || ObjectFinder.isList(map) -> map.values();
          case null, default -> List.of();
        };
    visits += members.size();
    return depth < MAX_DEPTH && visits < MAX_VISITS ? members : List.of();
  }
}
