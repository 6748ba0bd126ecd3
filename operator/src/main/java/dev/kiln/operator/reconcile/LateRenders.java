package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.prepare.RenderDelay;
import dev.kiln.operator.prepare.Renders;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Decides what the status says while a render is under way. */
final class LateRenders {
  /** A wait for a render shows in the status only after this long, which saves most writes. */
  private static final Duration QUIET = Duration.ofSeconds(2);

  /** What to say, from when. */
  record Notice(String message, Instant from) {}

  private LateRenders() {}

  static Optional<Notice> notice(KclSource source, Renders.Latest latest) {
    RenderDelay delay = latest.delay();
    if (delay != null && (latest.result() != null || !hasVerdictOn(source, delay.revision()))) {
      return Optional.of(new Notice(delay.message(), delay.since().plus(QUIET)));
    }
    return latest.result() != null
            || source
                .getMetadata()
                .getGeneration()
                .equals(source.statusOrEmpty().observedGeneration())
        ? Optional.empty()
        : Optional.of(
            new Notice("Fetching and rendering the program.", latest.started().plus(QUIET)));
  }

  /**
   * Tells whether the status already says how a revision ended. After a restart every source is
   * rendered again, and waiting for that is no reason to stop being Ready.
   */
  private static boolean hasVerdictOn(KclSource source, String revision) {
    KclSourceStatus status = source.statusOrEmpty();
    String request = source.annotation(Names.RECONCILE_AT);
    return revision.equals(status.lastAttemptedRevision())
        && (request == null || request.equals(status.lastHandledReconcileAt()))
        && status
            .condition("Ready")
            .filter(ready ->
                source.getMetadata().getGeneration().equals(ready.getObservedGeneration())
                    && !ready.getReason().equals(Reason.PROGRESSING.text()))
            .isPresent();
  }
}
