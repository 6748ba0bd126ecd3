package dev.kiln.operator.plan;

import dev.kiln.crds.KclSourceSpec;
import dev.kiln.operator.manifest.ObjectId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code Drifted} condition. */
public record DriftReport(String status, String reason, String message) {
  public static final DriftReport IN_SYNC =
      new DriftReport("False", "InSync", "Every object is as it was applied.");
  private static final String RENDER_LOST = "RenderLost";

  /** Takes why no stored copy of the render can be used. */
  public static DriftReport renderLost(String why) {
    return new DriftReport(
        "Unknown",
        RENDER_LOST,
        "The last applied render was lost in a restart and cannot be made again, and "
            + why
            + ". So Kiln touches nothing, and drift is not corrected, until a revision is applied.");
  }

  public boolean isRenderLost() {
    return reason.equals(RENDER_LOST);
  }

  /**
   * Takes the kinds whose watches are not current, the reason for the first of them, and how often
   * they are read.
   */
  public static DriftReport notWatched(List<?> kinds, String why, String howOften) {
    return new DriftReport(
        "Unknown",
        "NotWatched",
        "Drift is not being seen as it happens, and is looked for only "
            + howOften
            + ", as Kiln cannot watch "
            + ObjectId.list(kinds)
            + ": "
            + why);
  }

  /** Returns the report on the drift that is left, or null if there is nothing to say. */
  static @Nullable DriftReport of(
      KclSourceSpec.Drift mode, List<Change> left, boolean uncorrectable) {
    List<String> objects =
        left.stream().filter(Change::isVisible).map(Change::describeDrift).toList();
    if (mode == KclSourceSpec.Drift.IGNORE || objects.isEmpty()) {
      return mode == KclSourceSpec.Drift.REPORT && !uncorrectable ? IN_SYNC : null;
    } else if (mode == KclSourceSpec.Drift.REPORT) {
      return new DriftReport("True", "Detected", ObjectId.list(objects));
    }
    return uncorrectable
        ? new DriftReport(
            "True",
            "Uncorrectable",
            "The API server refuses a correction; put the change in the program, or use spec.ignoreFields: "
                + ObjectId.list(objects))
        : new DriftReport(
            "True",
            "Contested",
            "Backing off from corrections that are undone at once; use spec.ignoreFields to give way: "
                + ObjectId.list(objects));
  }
}
