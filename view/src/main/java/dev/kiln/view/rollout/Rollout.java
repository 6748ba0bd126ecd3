package dev.kiln.view.rollout;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.view.status.ObjectHealth;
import dev.kiln.view.status.SourceSummary;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The objects of a source, by wave.
 *
 * @param namespace that of the source
 * @param name that of the source
 */
public record Rollout(String namespace, String name, List<Wave> waves) {
  /** Where a release stands in relation to a wave. */
  public enum Progress {
    APPLIED,
    CURRENT,
    AHEAD
  }

  /**
   * The objects that are applied together.
   *
   * @param number null for objects that are not applied yet, if their wave is not known
   * @param steps one, unless some objects are sources that depend on each other. The troubled
   *     objects of each come first.
   */
  public record Wave(@Nullable Integer number, Progress progress, List<List<Member>> steps) {
    /** Tells whether the release waits for one of this wave's steps. */
    public boolean isAt(List<Member> step) {
      return progress == Progress.CURRENT
          && step.stream()
              .anyMatch(member -> member.health().state() != ObjectHealth.State.HEALTHY);
    }
  }

  /**
   * One object.
   *
   * @param source null unless it is a KclSource of this cluster that the user may read
   * @param below the objects of that source, or null if they were not read
   */
  public record Member(
      ObjectId id,
      ObjectHealth health,
      boolean paused,
      @Nullable SourceSummary source,
      @Nullable Rollout below) {
    /** Returns a number that is the lower, the more the object needs a person. */
    int rank() {
      return switch (health.state()) {
        case FAILED -> 0;
        case PROGRESSING -> 1;
        case ABSENT -> 2;
        case UNKNOWN -> 3;
        case HEALTHY -> 4;
      };
    }
  }
}
