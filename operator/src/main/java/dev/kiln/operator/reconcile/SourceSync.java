package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.apply.Targets;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.prepare.RenderDelay;
import dev.kiln.operator.prepare.RenderLoop;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.render.Remotes;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.status.DriftReport;
import dev.kiln.operator.status.Outcome;
import dev.kiln.operator.wake.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides whether a source has a revision to apply, and falls back to its last one if not. */
final class SourceSync {
  /** A wait for a render shows in the status only after this long, which saves most writes. */
  private static final Duration QUIET = Duration.ofSeconds(2);

  private final ReconcilePass pass;

  SourceSync(ReconcilePass pass) {
    this.pass = pass;
  }

  Outcome run() {
    if (pass.spec.suspend()) {
      pass.services.renderLoops.drop(pass.source.key());
      pass.state.endRecovery();
      return new Outcome.Suspended();
    }
    Optional<Failure> unreadable = Failure.ofUnreadable(pass.source, Reason.COMPILE_ERROR);
    if (unreadable.isPresent()) {
      // Asking for this generation's loop ends that of the last, which would go on polling.
      var _ = pass.services.renderLoops.of(pass.source);
      pass.state.endRecovery();
      pass.draft.attempted(null, pass.source.annotation(Names.RECONCILE_AT), List.of());
      return new Outcome.NotReady(unreadable.get());
    }
    pass.await(new Topic.Rendered(pass.source.key()));
    RenderLoop loop = pass.services.renderLoops.of(pass.source);
    // Read the delay first. If it ends before the result is read, another pass corrects the status,
    // while the other order could report the earlier revision as Ready for a moment.
    Optional<RenderDelay> delay = loop.delay();
    RenderResult result = loop.latest().orElse(null);
    if (result == null) {
      mend(false);
      return delay
          .filter(late -> !hasVerdictOn(late.revision()))
          .flatMap(this::announce)
          .orElseGet(() -> preparing(loop));
    }
    // The last result is acted on even while a newer one is late, or a source whose commits come
    // faster than its turns would never be applied. A plan that waits for approval stays in view.
    Outcome outcome = apply(loop, result);
    return outcome instanceof Outcome.Held
        ? outcome
        : delay.flatMap(this::announce).orElse(outcome);
  }

  /**
   * Tells whether the status already says how this revision ended. After a restart every source is
   * rendered again, and waiting for that is no reason to stop being Ready.
   */
  private boolean hasVerdictOn(String revision) {
    return revision.equals(pass.found.lastAttemptedRevision())
        && pass.found
            .condition("Ready")
            .filter(ready ->
                pass.source.getMetadata().getGeneration().equals(ready.getObservedGeneration())
                    && !ready.getReason().equals(Reason.PROGRESSING.text()))
            .isPresent()
        && Optional.ofNullable(pass.source.annotation(Names.RECONCILE_AT))
            .map(request -> request.equals(pass.found.lastHandledReconcileAt()))
            .orElse(true);
  }

  private Optional<Outcome> announce(RenderDelay delay) {
    return afterQuietTime(delay.since(), delay.message());
  }

  /** Returns the outcome that tells of a wait, or has the source woken when it is time to. */
  private Optional<Outcome> afterQuietTime(Instant since, String message) {
    Instant quietUntil = since.plus(QUIET);
    if (Instant.now().isAfter(quietUntil)) {
      return Optional.of(Outcome.progressing(message));
    }
    pass.wakeBy(quietUntil);
    return Optional.empty();
  }

  private Outcome apply(RenderLoop loop, RenderResult result) {
    Render render = result.render();
    pass.censor.hide(result.redactor());
    pass.draft.attempted(
        result.revision(),
        loop.source().annotation(Names.RECONCILE_AT),
        render == null ? List.of() : render.warnings());
    if (render == null) {
      mend(true);
      return new Outcome.NotReady(Objects.requireNonNull(result.failure()));
    }
    if (pass.wasApplied(render)) {
      pass.state.applied = render;
    }
    var revision = new RevisionStages(pass, result, render);
    Outcome outcome = revision.run();
    if (revision.isApplied()) {
      pass.state.endRecovery();
    } else {
      mend(true);
    }
    return outcome;
  }

  private Outcome preparing(RenderLoop loop) {
    if (pass.source.getMetadata().getGeneration().equals(pass.found.observedGeneration())) {
      return new Outcome.Unchanged();
    }
    return afterQuietTime(loop.created(), "Fetching and rendering the program.")
        .orElseGet(Outcome.Unchanged::new);
  }

  /** Corrects drift towards the last applied render. */
  private void mend(boolean recover) {
    if (pass.found.lastAppliedDigest() == null || pass.spec.drift() == KclSourceSpec.Drift.IGNORE) {
      return;
    }
    Render applied = pass.state.applied != null || !recover ? pass.state.applied : recover();
    if (applied == null) {
      return;
    }
    pass.censor.hide(applied.redactor());
    try {
      new ApplyStage(pass, true).mend(Targets.of(applied, pass.services.discovery).all());
    } catch (FailureException | ApiException e) {
      // The status says why the revision is not applied, which matters more.
      pass.retryLater();
    }
  }

  /** Makes the last applied render again, from its revision and the present spec. */
  private @Nullable Render recover() {
    SourceState state = pass.state;
    String revision = pass.found.lastAppliedRevision();
    if (revision != null && Remotes.repository(pass.spec.source()).isPresent()) {
      RenderLoop recovery = state.recovery;
      if (recovery == null) {
        recovery = pass.services.renderLoops.pinned(pass.source, revision);
        state.recovery = recovery;
      }
      RenderResult result = recovery.latest().orElse(null);
      if (result == null) {
        return null;
      }
      Render render = result.render();
      if (render != null && pass.wasApplied(render)) {
        state.applied = render;
        state.endRecovery();
        return render;
      }
    }
    pass.draft.drift(DriftReport.RENDER_LOST);
    return null;
  }
}
