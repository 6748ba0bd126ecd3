package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.crds.ReleaseLog.Rollback;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Rollbacks;
import dev.kiln.operator.plan.Waves;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.status.RollbackText;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Applies a stored release in the place of the latest render. That takes no remote and no engine.
 */
record StoredReleases(InstantSource clock, DriftGuard guard, Convergence convergence) {

  /**
   * Goes back to the release that the noted ledger's rollback names.
   *
   * @param result null while the latest revision is being fetched and rendered
   */
  Outcome rollBack(
      Subject subject,
      Rollbacks rollbacks,
      @Nullable RenderResult result,
      Publications publications) {
    Releases releases = subject.recorder().ledger().releases();
    Rollback rollback = Objects.requireNonNull(releases.rollback());
    Publications speaking = speakingForLatest(subject, result, publications);
    Render stored;
    try {
      releases.requireRestorable(rollback.to());
      stored = subject.memory().shelf.load(subject.source(), releases, rollback.to());
    } catch (FailureException e) {
      Ledger ledger = subject.recorder().ledger();
      guard.correctDrift(subject, ledger, guard.lastApplied(subject, ledger));
      return new Outcome.NotReady(RollbackText.impossible(rollback, e.failure()));
    }
    boolean stillValid = rollbacks.hasPresentArguments(releases, stored);
    Render render = stored.keepingLiveSecrets(stillValid);
    Rounds.End end = apply(subject, render, Desired.Purpose.ROLL_BACK, speaking);
    var text =
        new RollbackText(
            rollback, end.changes().applied(), render.inputs().derivedSecrets(), stillValid);
    return end.outcome().reworded(text::explain);
  }

  /** Starts a rollback from a release that has failed, or says why the source holds instead. */
  Outcome afterFailure(
      Subject subject,
      Rollbacks rollbacks,
      Outcome failed,
      @Nullable RenderResult result,
      Publications publications) {
    KclSource source = subject.source();
    Shelf shelf = subject.memory().shelf;
    Ledger ledger = subject.recorder().ledger();
    Releases releases = ledger.releases();
    int good =
        releases.lastGoodBefore(releases.inForce()).map(ReleaseLog.Release::number).orElse(0);
    if (good == 0) {
      return failed.reworded(
          why -> RollbackText.holding(why, "there is no good release to roll back to"));
    }
    try {
      var _ = shelf.load(source, releases, good);
    } catch (FailureException e) {
      return failed.reworded(
          why -> RollbackText.holding(why, "it cannot roll back: " + e.failure().message()));
    }
    Failure failure = failed.failure().orElseThrow();
    String cause = subject.recorder().safe(failure.reason().text() + ": " + failure.message());
    Releases started =
        rollbacks.start(releases, good, cause, number -> shelf.find(source, releases, number));
    subject.recorder().note(report -> report.claiming(ledger.with(started), report.claim()));
    return rollBack(subject, rollbacks, result, publications);
  }

  /**
   * Goes on with a release that is between two waves, or that may yet have to be rolled back, while
   * the latest revision does not render. Returns nothing if there is no such release.
   */
  Optional<Rounds.End> resume(Subject subject, RenderResult result, Publications publications) {
    KclSource source = subject.source();
    Releases releases = subject.recorder().ledger().releases();
    boolean underWay =
        releases.wave() != Waves.ALL || (Policy.of(source).rollsBack() && !releases.isGood());
    if (!underWay || releases.inForce() != releases.newest()) {
      return Optional.empty();
    }
    Optional<Rounds.End> end =
        subject
            .memory()
            .shelf
            .find(source, releases, releases.inForce())
            .map(render ->
                apply(
                    subject,
                    render,
                    Desired.Purpose.APPLY,
                    speakingForLatest(subject, result, publications)));
    // The status tells of the latest revision, so nothing else would have this release tried again.
    if (end.flatMap(one -> one.outcome().failure()).filter(why -> !why.permanent()).isPresent()) {
      subject.wakeups().by(clock.instant().plus(subject.memory().backoff.next(clock.instant())));
    }
    subject.recorder().note(report -> report.about(0));
    return end;
  }

  private Rounds.End apply(
      Subject subject, Render render, Desired.Purpose purpose, Publications publications) {
    subject.recorder().hide(render.redactor());
    return convergence.apply(
        subject, render, convergence.desire(subject, render, purpose), publications);
  }

  private Publications speakingForLatest(
      Subject subject, @Nullable RenderResult result, Publications publications) {
    if (result == null) {
      return publications.speakingFor(
          Objects.requireNonNullElse(
              subject.source().statusOrEmpty().claim(),
              new KclSourceStatus.Claim(
                  0, null, null, null, List.of(), null, List.of(), List.of())));
    }
    Desired latest = convergence.claim(subject, result, publications);
    return publications.speakingFor(
        latest == null
            ? publications.failed(result.revision())
            : publications.rendered(latest, subject.recorder().ledger(), null));
  }
}
