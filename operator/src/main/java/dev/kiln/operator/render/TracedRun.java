package dev.kiln.operator.render;

import dev.kiln.engine.Output;
import dev.kiln.operator.manifest.ObjectId;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;

/** A run of a KclSource's program that can explain its values. Nothing in it is masked. */
public record TracedRun(Output output) {
  /** Returns a rendered object as the program gave it, before Kiln added anything. */
  public Optional<Map<?, ?>> object(ObjectId id, String targetNamespace) {
    return ObjectFinder.find(output).stream()
        .<Map<?, ?>>map(ObjectFinder.Found::object)
        .filter(object ->
            id.is(ObjectId.groupOf(text(object, "apiVersion")), text(object, "kind"))
                && metadata(object, "name").equals(id.name()))
        // An object of a kind that has no namespace may name any.
        .max(
            Comparator.comparing(object -> {
              String namespace = metadata(object, "namespace");
              return id.namespace().equals(namespace.isEmpty() ? targetNamespace : namespace);
            }));
  }

  private static String metadata(Map<?, ?> object, String key) {
    return object.get("metadata") instanceof Map<?, ?> metadata ? text(metadata, key) : "";
  }

  private static String text(Map<?, ?> map, String key) {
    return map.get(key) instanceof String text ? text : "";
  }
}
