package dev.kiln.operator.manifest;

import com.fasterxml.jackson.core.JsonPointer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the paths by which an API server names fields, such as {@code spec.ports[0].name}. */
public final class FieldPaths {
  private static final Pattern STEP = Pattern.compile("\\[([^]]*)]|([^.\\[]+)");

  private FieldPaths() {}

  /** Returns the JSON pointer of a path. That of the whole object is empty. */
  public static JsonPointer pointer(String path) {
    JsonPointer pointer = JsonPointer.empty();
    Matcher steps = STEP.matcher(path.equals("<nil>") ? "" : path);
    while (steps.find()) {
      pointer = pointer.appendProperty(steps.group(steps.group(1) != null ? 1 : 2));
    }
    return pointer;
  }
}
