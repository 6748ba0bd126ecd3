package dev.kiln.view.diff;

import dev.kiln.operator.plan.Action;
import java.util.List;

/**
 * What happens to one object, masked.
 *
 * @param name as {@code Kind/namespace/name}
 * @param action as in {@code status.plan}, or {@code Paused}
 * @param note what the action leaves unsaid, or empty
 * @param exists whether there is an object before the change
 * @param remains whether there is one after it
 */
public record ObjectChange(
    String name, String action, String note, boolean exists, boolean remains, Detail detail) {

  /** Tells whether the object is deleted, if only to be created again. */
  public boolean deletes() {
    return action.equals(Action.DELETE.text()) || action.equals(Action.REPLACE.text());
  }

  /** As much of a change as can be shown. */
  public sealed interface Detail {}

  /** The lines of a unified diff that follow its header. */
  public record Hunks(List<String> lines) implements Detail {}

  /** The paths of the fields that change, where it is not known which values are secret. */
  public record Fields(List<String> paths) implements Detail {}
}
