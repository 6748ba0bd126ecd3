package dev.kiln.view.why;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Manifest;
import java.util.ArrayList;
import java.util.List;

/**
 * What explains a field of a KclSource's object, besides the lines of its program.
 *
 * @param owners the entries of {@code managedFields} that own it
 */
record Remarks(Manifest manifest, ObjectSides sides, List<JsonNode> owners) {
  /** Takes whether the live object was read. */
  List<String> all(boolean seen) {
    List<String> notes = new ArrayList<>();
    if (sides.rendered() == null) {
      notes.add(unset());
    } else if (seen && sides.live() == null) {
      notes.add("The live object does not have this field.");
    }
    if (isBelowAny(manifest.ignoredPaths())) {
      notes.add("spec.ignoreFields leaves this field to others once the object exists.");
    }
    if (isBelowAny(manifest.generated())) {
      notes.add("A chart generates this value, so the live one is kept.");
    }
    return notes;
  }

  private String unset() {
    if (owners.isEmpty()) {
      return "The program does not set this field. It has no owner, so the API server or an admission webhook set it.";
    }
    return owners.stream()
            .anyMatch(entry -> entry.path("manager").asText().equals(Names.FIELD_MANAGER))
        ? "The program does not set this field. Kiln has set it itself."
        : "The program does not set this field.";
  }

  private boolean isBelowAny(List<String> pointers) {
    String own = sides.either().pointer() + "/";
    return pointers.stream().anyMatch(pointer -> own.startsWith(pointer + "/"));
  }
}
