package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.ObjectId;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One change to one object.
 *
 * @param reason why, in words that end a sentence; empty for what the program asks for. For a
 *     handover it is the source that gets the object.
 * @param target null for an object that is not rendered
 * @param drift whether this very manifest was applied, and someone has changed the object since
 */
public record Change(
    ObjectId id,
    Action action,
    String reason,
    @Nullable Target target,
    Sighting seen,
    boolean drift) {

  static Change removal(ObjectId id, Action action, String reason, Sighting seen) {
    return new Change(id, action, reason, null, seen, false);
  }

  boolean isEachRelease() {
    return target != null && target.manifest().isEachRelease();
  }

  /** Returns how the object changes, as far as that is known. */
  public Difference difference() {
    return switch (seen.finding()) {
      case Sighting.Differs differs -> differs.difference();
      case Sighting.Refused refused -> refused.difference();
      case Sighting.Frozen frozen when target != null ->
          Difference.of(frozen.fields()).placed(target.manifest(), target.manifest().object());
      default ->
          action == Action.MARK ? Difference.of(List.of("metadata.annotations")) : Difference.NONE;
    };
  }

  /** A field that was changed and changed back has only another owner. */
  public boolean isVisible() {
    return !(seen.finding() instanceof Sighting.Differs) || !difference().fields().isEmpty();
  }

  /** Says what has happened to an object that has drifted. */
  public String describeDrift() {
    if (seen.live() == null) {
      return id + " was deleted";
    }
    Difference difference = difference();
    String by =
        difference.managers().isEmpty() ? "" : " by " + String.join(" and ", difference.managers());
    return id
        + " was changed"
        + by
        + (difference.fields().isEmpty()
            ? ""
            : " (" + ObjectId.list(difference.placedFields()) + ")");
  }

  static List<Change> only(Action action, Collection<Change> changes) {
    return changes.stream().filter(change -> change.action() == action).toList();
  }

  public static List<ObjectId> ids(Collection<Change> changes) {
    return changes.stream().map(Change::id).toList();
  }
}
