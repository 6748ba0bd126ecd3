package dev.kiln.operator.apply;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Target;
import org.jspecify.annotations.Nullable;

/** What an inspection has to know beyond the cluster. */
public interface SourceFacts {
  /** Tells whether the source's inventory holds an object. */
  boolean holds(ObjectId id);

  /** Tells whether another source still holds an object that names it as its owner. */
  boolean isHeldBy(String owner, ObjectId id);

  /** Tells whether an object probably exists, which saves a request either way. */
  boolean expects(Target target);

  /** Tells whether these very objects have all been applied before. */
  boolean appliedBefore();

  /** Tells whether to compare values even where ownership shows no change. */
  boolean thorough();

  /** Tells whether {@link #compared} has to hear of new objects too, which takes more bytes. */
  default boolean wantsComparisons() {
    return false;
  }

  /** Receives an object as it is, and as a write would leave it. */
  default void compared(Target target, @Nullable ObjectNode live, ObjectNode applied) {}
}
