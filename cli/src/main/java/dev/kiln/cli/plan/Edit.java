package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Action;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of one object, with nothing masked yet.
 *
 * @param reason in words that end a sentence; for a move, the other source
 * @param before null if the object is new, or its earlier text is not known
 * @param after null if there is no text to show
 */
record Edit(
    ObjectId id,
    Action action,
    String reason,
    @Nullable ObjectNode before,
    @Nullable ObjectNode after) {
  Edit(ObjectId id, Action action, String reason) {
    this(id, action, reason, null, null);
  }

  Edit as(Action other, String why) {
    return new Edit(id, other, why, before, after);
  }

  boolean isRemoval() {
    return action == Action.DELETE || action == Action.RELEASE || action == Action.HAND_OVER;
  }
}
