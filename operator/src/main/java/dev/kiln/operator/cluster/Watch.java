package dev.kiln.operator.cluster;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import org.jspecify.annotations.Nullable;

/** Follows the metadata of some objects, until it is closed or their kind is not served. */
public interface Watch extends AutoCloseable {
  /** Hears from a watch, on the watch's threads, one call at a time. */
  @FunctionalInterface
  interface Listener {
    /** Hears of every change, and of all that the first list has. */
    void changed(ObjectId id, @Nullable Observed before, @Nullable Observed after);

    /** Hears first how an object was when it was deleted, unless only a list showed it gone. */
    default void deleted(ObjectId id, Observed last) {}

    /** Hears that the watch has been refused, or is current again after a reader gave up on it. */
    default void stateChanged() {}
  }

  /** Returns the state, without waiting. */
  WatchState state();

  /** Returns the state, once the first attempt to list after a start or a break has ended. */
  WatchState awaitState();

  boolean hasEnded();

  @Override
  void close();
}
