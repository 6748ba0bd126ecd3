package dev.kiln.view.diff;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.view.status.ObjectHealth;
import java.util.List;

/**
 * One object of a source, rendered beside live, and masked.
 *
 * @param origin the line of the program that built it, or empty
 * @param notes what is missing or uncertain, and why
 */
public record ObjectView(
    ObjectId id, ObjectHealth health, String origin, List<FieldRow> fields, List<String> notes) {
  public List<FieldRow> drift() {
    return fields.stream().filter(field -> field.mark() == FieldRow.Mark.DRIFT).toList();
  }
}
