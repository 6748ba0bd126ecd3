package dev.kiln.view.why;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Field;
import dev.kiln.operator.manifest.FieldSearch;
import dev.kiln.operator.manifest.Json;
import dev.kiln.view.cluster.ViewException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One field in the rendered object and in the live one. At least one of them has it.
 *
 * @param rendered null if the rendered object lacks the field
 * @param live null if the live object lacks it, or there is none
 */
record ObjectSides(@Nullable Field rendered, @Nullable Field live) {
  /**
   * Follows a path in the rendered object, or else in the live one.
   *
   * @throws ViewException if neither has it
   */
  static ObjectSides find(
      String path, ObjectNode rendered, @Nullable ObjectNode live, String name) {
    Object ours = Json.plain(rendered);
    Object theirs = live == null ? null : Json.plain(live);
    FieldSearch inRendered = FieldSearch.of(path, ours, name);
    if (inRendered.problem() == null) {
      Field field = inRendered.reached();
      return new ObjectSides(field, field.counterpart(ours, theirs).orElse(null));
    }
    FieldSearch inLive = theirs == null ? inRendered : FieldSearch.of(path, theirs, name);
    if (inLive.problem() == null) {
      Field field = inLive.reached();
      return new ObjectSides(field.counterpart(theirs, ours).orElse(null), field);
    }
    boolean further = inLive.reached().steps().size() >= inRendered.reached().steps().size();
    throw new ViewException(String.valueOf((further ? inLive : inRendered).problem()));
  }

  /** Returns the rendered field, or else the live one. */
  Field either() {
    return rendered != null ? rendered : Objects.requireNonNull(live);
  }

  static JsonNode valueIn(@Nullable JsonNode object, @Nullable Field field) {
    return object == null || field == null ? MissingNode.getInstance() : object.at(field.pointer());
  }
}
