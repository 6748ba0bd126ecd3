package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Copies;
import dev.kiln.operator.manifest.Manifest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the generated fields that are a fixed text around values of Secrets, such as a URL with a
 * password. An edit of that text can be applied without a new password.
 */
final class Patterns {
  private Patterns() {}

  /**
   * Takes the objects of two runs, in the same order, and returns the first with their patterns.
   */
  static List<Manifest> find(List<Manifest> first, List<Manifest> second) {
    List<Copies.Original> ours = Copies.originals(first);
    List<Copies.Original> theirs = Copies.originals(second);
    List<Manifest> found = new ArrayList<>();
    for (int i = 0; i < first.size(); i++) {
      Manifest manifest = first.get(i);
      Map<String, String> patterns = patterns(manifest, ours);
      patterns.entrySet().retainAll(patterns(second.get(i), theirs).entrySet());
      found.add(
          patterns.isEmpty() ? manifest : manifest.generating(manifest.generated(), patterns));
    }
    return List.copyOf(found);
  }

  private static Map<String, String> patterns(Manifest manifest, List<Copies.Original> originals) {
    Map<String, String> patterns = new HashMap<>();
    if (manifest.generated().isEmpty()) {
      return patterns;
    }
    JsonNode object = manifest.object();
    for (String field : manifest.generated()) {
      String text = Copies.read(manifest.id(), object, field);
      boolean around = false;
      for (Copies.Original original : originals) {
        if (Copies.has(text, original.value())) {
          around |= !Copies.replace(text, original.value(), "").isEmpty();
          text = Copies.replace(text, original.value(), original.toString());
        }
      }
      if (around) {
        patterns.put(field, text);
      }
    }
    return patterns;
  }
}
