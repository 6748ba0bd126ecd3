package dev.kiln.view.diff;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Taint;
import java.util.HashSet;
import java.util.Set;

/** Finds the values to mask in an object of which it is not known what it made of its secrets. */
final class Leaves {
  /** These say which object it is, and its source's inventory has them in any case. */
  private static final Set<String> IDENTITY =
      Set.of("/apiVersion", "/kind", "/metadata/name", "/metadata/namespace");

  private Leaves() {}

  /** Returns every value of an object but those that another has too, at the same place. */
  static Taint.Parts unlike(JsonNode object, JsonNode other) {
    Set<String> pointers = new HashSet<>();
    collect(object, other, JsonPointer.empty(), pointers);
    pointers.removeAll(IDENTITY);
    return parts(pointers);
  }

  static Taint.Parts parts(Set<String> pointers) {
    return new Taint.Parts(pointers, Redactor.NONE, Redactor.NONE);
  }

  private static void collect(
      JsonNode value, JsonNode other, JsonPointer at, Set<String> pointers) {
    if (value.isObject()) {
      value.forEachEntry(
          (key, member) -> collect(member, other.path(key), at.appendProperty(key), pointers));
    } else if (value.isArray()) {
      for (int i = 0; i < value.size(); i++) {
        collect(value.get(i), other.path(i), at.appendIndex(i), pointers);
      }
    } else if (!value.equals(other)) {
      pointers.add(at.toString());
    }
  }
}
