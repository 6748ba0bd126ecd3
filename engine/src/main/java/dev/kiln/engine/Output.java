package dev.kiln.engine;

import dev.kiln.engine.diagnostic.Cause;
import dev.kiln.engine.diagnostic.Place;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a program gave. It is immutable. */
public interface Output {
  /**
   * Returns the documents: one for each member of a stream, else one. A value is null, {@code
   * Boolean}, {@code Long}, {@code Double}, {@code String}, or an unmodifiable {@code List} or
   * ordered, string-keyed {@code Map} of values.
   */
  List<@Nullable Object> documents();

  /** Tells whether the documents came from {@code manifests.yaml_stream}. */
  boolean isStream();

  /** Returns where the program built a map, which must be one found in {@link #documents}. */
  Optional<Place> origin(Object map);

  /**
   * Returns where a map found in {@link #documents} was built, or where one of its entries was last
   * written. The place has no text, so that it is cheap to ask for every entry.
   *
   * @param key null for the map itself
   */
  default Optional<Place> position(Object map, @Nullable String key) {
    return Optional.empty();
  }

  /**
   * Tells how a value came about: first the line that set it, and then what that was made from and
   * what it overrode. It is empty unless the request had {@link Request.Flag#TRACE}.
   *
   * @param root {@link #documents}, {@link #variables}, or a map or a list found in them
   * @param steps the keys and the {@code Integer} positions that lead from there to the value
   */
  default List<Cause> explain(Object root, List<Object> steps) {
    return List.of();
  }

  /**
   * Returns the variables of the result with the hidden ones, whether or not a stream took their
   * place. What is not data is null in them, and no limit was applied to them.
   */
  default Map<?, ?> variables() {
    return Map.of();
  }

  /**
   * Returns where the program gave {@code Undefined} to a list found in {@link #documents}, or to
   * that list itself. The list is shorter for it.
   */
  Optional<Place> gap(Object list);

  /** Returns the result's public variables that were set to {@code Undefined}, and where. */
  Map<String, Place> undefinedVariables();

  /**
   * Returns the public variables that a stream took the place of. Their values are as in {@link
   * #documents}, but no limit was applied to them: a value may be repeated inside them very often.
   */
  Map<String, @Nullable Object> replacedVariables();

  /** Tells whether {@code kube.read} gave an entry of a map found in {@link #documents}. */
  boolean isVerbatim(Object map, String key);

  /**
   * Returns the {@code output} of the settings: a file, from the program's folder, that a command
   * should write the result to. The engine writes nothing.
   */
  default Optional<String> file() {
    return Optional.empty();
  }

  /** Returns the documents as YAML. A result that is a list of dicts becomes a stream of them. */
  String yaml();

  /** Returns the documents as JSON, one after another. */
  String json();
}
