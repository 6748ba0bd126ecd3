package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.claim.Questions;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Rollbacks;
import dev.kiln.operator.plan.Windows;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.prepare.Renders;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.status.Report;
import dev.kiln.operator.wake.Topic;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds what a source should have, has {@link Convergence} bring it there, and returns the outcome.
 */
record Passes(
    InstantSource clock,
    Tenants tenants,
    DriftGuard guard,
    Renders renders,
    Convergence convergence,
    StoredReleases stored) {

  /**
   * A start reads no stored release if the render comes sooner than this, as it nearly always does.
   */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /**
   * The same for a source whose objects are known to have changed since the last process saw them.
   */
  private static final Duration PATIENCE_WITH_DRIFT = Duration.ofSeconds(1);

  Outcome apply(Subject subject) {
    KclSource source = subject.source();
    Memory memory = subject.memory();
    Recorder recorder = subject.recorder();
    subject.wakeups().on(new Topic.Rendered(source.key()));
    Directory.repository(source).ifPresent(name -> subject.wakeups().on(new Topic.Asked(name)));
    List<Questions.Question> open =
        Publications.fetchFor(
            source, subject.directory(), renders, memory.questions, clock.instant());
    Optional<Failure> unreadable = Failure.ofUnreadable(source, Reason.COMPILE_ERROR);
    boolean asked = !open.isEmpty() || Questions.owesClaim(source);
    if (unreadable.isPresent() || (source.getSpec().suspend() && !asked)) {
      renders.drop(source.key());
    }
    if (unreadable.isPresent()) {
      var attempt = new Report.Attempt(null, source.annotation(Names.RECONCILE_AT), List.of());
      recorder.note(report ->
          report
              .with(attempt)
              .claiming(
                  null, Publications.answering(source, open, memory.questions, null).failed(null)));
      return source.getSpec().suspend()
          ? new Outcome.Suspended()
          : new Outcome.NotReady(unreadable.get());
    } else if (source.getSpec().suspend()) {
      RenderResult result = asked ? renders.latest(source).result() : null;
      if (result != null) {
        memory.anchor.ensure(source);
        var _ =
            convergence.claim(
                subject, result, Publications.answering(source, open, memory.questions, result));
      }
      return new Outcome.Suspended();
    }
    Renders.Latest latest = renders.latest(source);
    memory.anchor.ensure(source);
    memory.resume(source);
    RenderResult result = latest.result();
    Render render = result == null ? null : result.render();
    if (result != null) {
      recorder.hide(result.redactor());
      recorder.note(report ->
          report.with(
              new Report.Attempt(
                  result.revision(),
                  latest.request(),
                  Stream.concat(
                          memory.anchor.warnings(source),
                          render == null ? Stream.empty() : render.warnings().stream())
                      .toList(),
                  result.failure())));
      Windows.fault(source.getSpec().windows())
          .ifPresent(fault -> recorder.note(report -> report.warning(fault.message())));
    }
    Publications publications = Publications.answering(source, open, memory.questions, result);
    var rollbacks = new Rollbacks(source, memory.anchor.seal(), render);
    Releases releases =
        Releases.of(source.statusOrEmpty()).retrying(source.annotation(Names.RETRY_AT));
    return switch (rollbacks.decide(
        releases, number -> memory.shelf.find(source, releases, number))) {
      case Rollbacks.Withdraw() -> {
        // The pass that sees the annotation gone ends the rollback, so that none can start it
        // again.
        recorder.removeAnnotation(Names.ROLLBACK_TO);
        yield new Outcome.Unchanged();
      }
      case Rollbacks.GoBack(Releases next) -> {
        if (result == null
            && (rollbacks.hasOtherSpec(Objects.requireNonNull(next.rollback()))
                || !source
                    .getMetadata()
                    .getGeneration()
                    .equals(source.statusOrEmpty().observedGeneration()))) {
          yield whileLate(subject, latest, awaitRender(subject, latest));
        }
        note(subject, next);
        yield stored.rollBack(subject, rollbacks, result, publications);
      }
      case Rollbacks.Follow(Releases next) -> {
        note(subject, next);
        // The last result is acted on even while a newer one is late, or a source whose commits
        // come faster than its turns would never be applied.
        yield whileLate(
            subject,
            latest,
            result == null
                ? awaitRender(subject, latest)
                : follow(subject, rollbacks, result, publications));
      }
    };
  }

  private static void note(Subject subject, Releases releases) {
    if (!releases.equals(Releases.of(subject.source().statusOrEmpty()))) {
      Ledger ledger = subject.recorder().ledger().with(releases);
      subject.recorder().note(report -> report.claiming(ledger, report.claim()));
    }
  }

  private Outcome awaitRender(Subject subject, Renders.Latest latest) {
    Ledger ledger = subject.recorder().ledger();
    Render applied = subject.memory().applied;
    if (applied == null && ledger.releases().applied() > 0) {
      DriftGuard.Evidence evidence = guard.sinceProofs(subject, ledger);
      if (evidence == DriftGuard.Evidence.UNCHANGED) {
        return new Outcome.Unchanged();
      } else if (evidence == DriftGuard.Evidence.CHANGED) {
        renders.refresh(subject.source(), null, latest.started());
      }
      Instant overdue =
          latest
              .started()
              .plus(evidence == DriftGuard.Evidence.CHANGED ? PATIENCE_WITH_DRIFT : PATIENCE);
      if (clock.instant().isBefore(overdue)) {
        subject.wakeups().by(overdue);
      } else {
        applied = guard.lastApplied(subject, ledger);
      }
    }
    guard.correctDrift(subject, ledger, applied);
    return new Outcome.Unchanged();
  }

  /** Returns an outcome, or the notice of a late render in its place. */
  private Outcome whileLate(Subject subject, Renders.Latest latest, Outcome outcome) {
    KclSource source = subject.source();
    // A plan that waits for approval stays in view.
    LateRenders.Notice notice =
        outcome instanceof Outcome.Held ? null : LateRenders.notice(source, latest).orElse(null);
    if (notice != null && clock.instant().isBefore(notice.from())) {
      subject.wakeups().by(notice.from());
      return outcome;
    }
    return notice == null ? outcome : Outcome.progressing(notice.message());
  }

  /** Applies the latest render, or keeps the source as it is if there is none. */
  private Outcome follow(
      Subject subject, Rollbacks rollbacks, RenderResult result, Publications publications) {
    Desired desired = convergence.claim(subject, result, publications);
    Render render = result.render();
    Optional<Rounds.End> end =
        desired != null && render != null
            ? Optional.of(convergence.apply(subject, render, desired, publications))
            : stored.resume(subject, result, publications);
    if (end.isEmpty()) {
      Ledger ledger = subject.recorder().ledger();
      guard.correctDrift(subject, ledger, guard.lastApplied(subject, ledger));
    }
    recordEarlierRender(subject);
    Outcome outcome = end.map(Rounds.End::outcome).orElseGet(Outcome.Unchanged::new);
    if (end.isPresent()
        && end.get().changes().failed()
        && Policy.of(subject.source()).rollsBack()) {
      outcome = stored.afterFailure(subject, rollbacks, outcome, result, publications);
    } else if (render != null) {
      subject.memory().shelf.unload();
    }
    if (outcome instanceof Outcome.Succeeded && render != null && result.failure() != null) {
      return new Outcome.NotReady(result.failure());
    }
    return render != null || subject.recorder().ledger().releases().rollback() != null
        ? outcome
        : new Outcome.NotReady(Objects.requireNonNull(result.failure()));
  }

  /**
   * What was applied before releases were kept becomes the first, also while a newer render waits.
   */
  private void recordEarlierRender(Subject subject) {
    Render applied = subject.memory().applied;
    Ledger ledger = subject.recorder().ledger();
    if (applied != null && ledger.releases().newest() == 0) {
      boolean good =
          subject.source().statusOrEmpty().history().stream()
              .anyMatch(row ->
                  row.revision().equals(applied.revision())
                      && row.reason().equals(Reason.SUCCEEDED.text()));
      Releases first =
          ledger
              .releases()
              .startingFrom(applied, subject.memory().anchor.seal(), good, clock.instant());
      note(subject, convergence.shelve(subject, ledger.with(first), applied).releases());
    }
  }

  /** Removes the objects of a KclSource that is being deleted, as far as its account may. */
  Outcome delete(Subject subject) {
    KclSource source = subject.source();
    Ledger ledger = Ledger.EMPTY;
    // The default account's binding may have gone since it was last made.
    tenants.forget(source.getMetadata().getNamespace());
    try {
      ledger = Ledger.of(source.statusOrEmpty()).claiming(Desired.NOTHING);
      if (!ledger.inventory().entries().isEmpty()) {
        var _ = subject.account().server();
      }
      return convergence
          .converge(
              subject, Desired.NOTHING, ledger, new Publications(source, List.of()), same -> same)
          .outcome();
    } catch (FailureException e) {
      return new Outcome.Finished(ledger.dropped(Desired.NOTHING), e.failure().message());
    } finally {
      tenants.forget(source.getMetadata().getNamespace());
    }
  }
}
