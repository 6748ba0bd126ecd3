package dev.kiln.view.status;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.plan.Releases;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * One release in the history of a source.
 *
 * @param reason that of {@code Ready} with which it ended
 * @param stored whether Kiln has a copy of its objects
 */
public record ReleaseRow(
    int release, String revision, String reason, String time, boolean stored, boolean inForce) {

  /**
   * Returns the history, newest first. A release may be kept without a row of the history, and have
   * a row without being kept.
   */
  public static List<ReleaseRow> of(KclSourceStatus status) {
    Releases releases = Releases.of(status);
    Map<Integer, ReleaseRow> rows = new TreeMap<>(Comparator.reverseOrder());
    for (ReleaseLog.Release kept : releases.kept()) {
      boolean inForce = kept.number() == releases.inForce();
      String reason =
          kept.good() ? Reason.SUCCEEDED.text() : inForce ? Reason.PROGRESSING.text() : "-";
      rows.put(
          kept.number(),
          new ReleaseRow(
              kept.number(), kept.revision(), reason, kept.time(), kept.copy() != null, inForce));
    }
    for (KclSourceStatus.HistoryEntry entry : status.history()) {
      Integer number = entry.release();
      if (number != null) {
        boolean stored = releases.find(number).filter(kept -> kept.copy() != null).isPresent();
        rows.put(
            number,
            new ReleaseRow(
                number,
                entry.revision(),
                entry.reason(),
                entry.time(),
                stored,
                number == releases.inForce()));
      }
    }
    return List.copyOf(rows.values());
  }
}
