package dev.kiln.operator.plan;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the changes that were tried have ended. */
public record Progress(List<Attempt> attempts) {
  /**
   * One change.
   *
   * @param result the object now; null if it has to be read again
   */
  public record Attempt(Change change, boolean done, @Nullable Sighting result) {}

  /** Returns the changes that were made. */
  public List<Change> done() {
    return attempts.stream().filter(Attempt::done).map(Attempt::change).toList();
  }
}
