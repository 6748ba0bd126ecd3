package dev.kiln.operator.cluster;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Whether a watch can be trusted. Only one that can gives access to its objects. */
public sealed interface WatchState {
  /**
   * The watch has listed, and has followed every change since. Each list gives a new instance, so
   * the same instance means that the watch was never broken in between.
   */
  final class Current implements WatchState {
    private final Map<ObjectId, Observed> objects;

    public Current(Map<ObjectId, Observed> objects) {
      this.objects = objects;
    }

    /** Returns an object's metadata, or null if the watch has not seen such an object. */
    public @Nullable Observed get(ObjectId id) {
      return objects.get(id);
    }

    boolean isEmpty() {
      return objects.isEmpty();
    }
  }

  /** The watch has not listed yet, or has lost its connection. */
  record Stale(Instant since, String why) implements WatchState {}

  /** The server will not have the kind watched. */
  record Refused(String why) implements WatchState {}

  /** Returns an object's metadata if this watch is current and has it. Null calls for a read. */
  default @Nullable Observed known(ObjectId id) {
    return this instanceof Current current ? current.get(id) : null;
  }

  /** Returns why changes are not being seen, or nothing if they are. */
  default Optional<String> problem() {
    return switch (this) {
      case Current _ -> Optional.empty();
      case Stale stale -> Optional.of(stale.why());
      case Refused refused -> Optional.of(refused.why());
    };
  }
}
