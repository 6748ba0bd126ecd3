package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one rendered object needs. */
public sealed interface Step {
  Target target();

  /**
   * It has to be written.
   *
   * @param drift whether it was applied as it is rendered, and someone has changed it since
   */
  record Write(
      Target target, Action action, @Nullable Observed live, Difference difference, boolean drift)
      implements Step {}

  /**
   * It is as it should be.
   *
   * @param unguarded whether Kiln does not own all of its fields, so that a change to them may
   *     leave its fingerprint as it is
   */
  record Current(Target target, Observed live, boolean unguarded) implements Step {}

  /** It is paused, or exists and is only ever created. */
  record Skip(Target target, @Nullable Observed live) implements Step {}

  /** Another source owns it. */
  record Conflict(Target target, String owner) implements Step {}

  /**
   * It cannot be checked until other objects of the program are written.
   *
   * @param action the most that may then be done to it
   */
  record Deferred(Target target, Action action, List<ObjectId> prerequisites) implements Step {}

  /** It cannot be applied. */
  record Blocked(Target target, Failure failure) implements Step {}

  /** Returns the steps of one kind. */
  static <T extends Step> List<T> only(Class<T> kind, Collection<? extends Step> steps) {
    return steps.stream().filter(kind::isInstance).map(kind::cast).toList();
  }
}
