package dev.kiln.operator.status;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.KclSourceStatus.HistoryEntry;
import dev.kiln.crds.Reason;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.plan.Releases;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Makes the next {@code status.history}. A release has one row, whatever commits render it again,
 * and so has a revision that made no release.
 */
final class History {
  /** How a release ended that a later one took over from. */
  private static final String INTERRUPTED = "Interrupted";

  private static final int MAX_ROWS = 10;

  private final KclSourceStatus before;
  private final Releases releases;
  private final long generation;
  private final String now;
  private final List<HistoryEntry> rows;

  History(KclSourceStatus before, Releases releases, long generation, String now) {
    this.before = before;
    this.releases = releases;
    this.generation = generation;
    this.now = now;
    rows = new ArrayList<>(before.history());
  }

  /** Takes the revision that was tried, and the release that Ready is about, or 0. */
  List<HistoryEntry> after(@Nullable String revision, int release, Condition ready) {
    releases
        .find(Objects.requireNonNullElse(before.release(), 0))
        .filter(left -> left.number() < releases.newest() && indexOf(left.number()) < 0)
        .ifPresent(left -> record(left, left.good() ? Reason.SUCCEEDED.text() : INTERRUPTED));
    ReleaseLog.Rollback rollback = releases.rollback();
    if (rollback != null) {
      releases
          .find(rollback.from())
          .filter(left -> left.number() != releases.inForce())
          .ifPresent(left -> record(left, Reason.ROLLED_BACK.text()));
    } else if (revision != null && !ready.getReason().equals(Reason.PROGRESSING.text())) {
      Optional<ReleaseLog.Release> known = releases.find(release);
      if (known.isPresent()) {
        dropAttempt(revision);
        record(known.get(), ready.getReason());
      } else {
        recordAttempt(revision, ready);
      }
    }
    return trimmed();
  }

  private void record(ReleaseLog.Release release, String reason) {
    var row = new HistoryEntry(release.revision(), generation, reason, now, release.number());
    int index = indexOf(release.number());
    if (index < 0) {
      dropAttempt(release.revision());
      rows.addFirst(row);
    } else if (!saysTheSame(rows.get(index), reason)) {
      rows.set(index, row);
    }
  }

  /** A commit that leaves a failure or a plan as it was takes over its row. */
  private void recordAttempt(String revision, Condition ready) {
    HistoryEntry first = rows.isEmpty() ? null : rows.getFirst();
    if (first != null && first.release() == null) {
      boolean unchanged =
          saysTheSame(first, ready.getReason())
              && before
                  .condition("Ready")
                  .filter(old ->
                      old.getStatus().equals("False")
                          && old.getMessage().equals(ready.getMessage()))
                  .isPresent();
      if (first.revision().equals(revision) && saysTheSame(first, ready.getReason())) {
        return;
      } else if (first.revision().equals(revision) || unchanged) {
        rows.removeFirst();
      }
    }
    rows.addFirst(new HistoryEntry(revision, generation, ready.getReason(), now, null));
  }

  private void dropAttempt(String revision) {
    if (!rows.isEmpty()
        && rows.getFirst().release() == null
        && rows.getFirst().revision().equals(revision)) {
      rows.removeFirst();
    }
  }

  private boolean saysTheSame(HistoryEntry row, String reason) {
    return row.reason().equals(reason) && row.generation() == generation;
  }

  private int indexOf(int release) {
    return rows.stream().map(HistoryEntry::release).toList().indexOf(release);
  }

  /** No run of failures pushes the last good release out. */
  private List<HistoryEntry> trimmed() {
    int good =
        releases
            .lastGoodBefore(Integer.MAX_VALUE)
            .map(release -> indexOf(release.number()))
            .orElse(-1);
    if (good >= MAX_ROWS) {
      rows.set(MAX_ROWS - 1, rows.get(good));
    }
    return rows.subList(0, Math.min(rows.size(), MAX_ROWS));
  }
}
