package dev.kiln.operator.status;

import dev.kiln.operator.manifest.ObjectId;
import java.util.List;

/** The {@code Drifted} condition. */
public record DriftReport(String status, String reason, String message) {
  public static final DriftReport IN_SYNC =
      new DriftReport("False", "InSync", "Every object is as it was applied.");
  public static final DriftReport RENDER_LOST =
      new DriftReport(
          "Unknown",
          "RenderLost",
          "The last applied render was lost in a restart and cannot be made again, so Kiln touches nothing, and drift is not corrected, until a revision is applied.");

  /** Takes the kinds whose watches are not current, and the reason for the first of them. */
  public static DriftReport notWatched(List<?> kinds, String why) {
    return new DriftReport(
        "Unknown",
        "NotWatched",
        "Drift is not being seen as it happens, and is looked for only every 30 seconds, as Kiln cannot watch "
            + ObjectId.list(kinds)
            + ": "
            + why);
  }

  public static DriftReport detected(List<String> objects) {
    return new DriftReport("True", "Detected", ObjectId.list(objects));
  }

  public static DriftReport contested(List<String> objects) {
    return new DriftReport(
        "True",
        "Contested",
        "Backing off from corrections that are undone at once; use spec.ignoreFields to give way: "
            + ObjectId.list(objects));
  }
}
