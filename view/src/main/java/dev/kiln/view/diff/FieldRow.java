package dev.kiln.view.diff;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One field of an object, as it is rendered and as it is live. Both are masked.
 *
 * @param label the field's key, or its index and any name in a list
 * @param pointer where the rendered object has it, or empty if only the live one does
 * @param rendered null if the field has others below it, or is not rendered
 * @param live null in the same way
 * @param managers those who have set the live value
 * @param changed when the last of them changed the object, if the field has drifted; else empty
 */
public record FieldRow(
    int depth,
    String label,
    String pointer,
    @Nullable String rendered,
    @Nullable String live,
    Mark mark,
    List<String> managers,
    String changed) {

  /** What a difference between the two sides means. */
  public enum Mark {
    NONE,
    /** Someone has changed, added or removed the field since Kiln applied the object. */
    DRIFT,
    /** The same has happened, and the source leaves the field to others. */
    IGNORED
  }

  public boolean isLeaf() {
    return rendered != null || live != null;
  }
}
