package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.claim.AccessReviews;
import dev.kiln.operator.claim.ClaimReader;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.claim.Questions;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.observe.Targets;
import dev.kiln.operator.plan.ChangeSet;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Hearing;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.plan.Past;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.prepare.Renders;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.status.Report;
import dev.kiln.operator.status.ServerWarnings;
import dev.kiln.operator.wake.Topic;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what a source should have, has {@link Rounds} bring it there, and returns the outcome. */
record Passes(
    InstantSource clock,
    Discovery discovery,
    Tenants tenants,
    Watches watches,
    DriftGuard guard,
    Renders renders,
    Rounds rounds) {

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
            claim(subject, result, Publications.answering(source, open, memory.questions, result));
      }
      return new Outcome.Suspended();
    }
    Renders.Latest latest = renders.latest(source);
    memory.anchor.ensure(source);
    RenderResult result = latest.result();
    Outcome outcome = new Outcome.Unchanged();
    if (result == null) {
      guard.correctDrift(subject, Ledger.of(source.statusOrEmpty()), memory.applied);
    } else {
      // The last result is acted on even while a newer one is late, or a source whose commits come
      // faster than its turns would never be applied.
      Render render = result.render();
      recorder.note(report ->
          report.with(
              new Report.Attempt(
                  result.revision(),
                  latest.request(),
                  Stream.concat(
                          memory.anchor.warnings(source),
                          render == null ? Stream.empty() : render.warnings().stream())
                      .toList())));
      outcome =
          apply(subject, result, Publications.answering(source, open, memory.questions, result));
    }
    // A plan that waits for approval stays in view.
    LateRenders.Notice notice =
        outcome instanceof Outcome.Held ? null : LateRenders.notice(source, latest).orElse(null);
    if (notice != null && clock.instant().isBefore(notice.from())) {
      subject.wakeups().by(notice.from());
      return outcome;
    }
    return notice == null ? outcome : Outcome.progressing(notice.message());
  }

  /** Notes what a source wants, for others to see whether or not it gets to apply it. */
  private @Nullable Desired claim(Subject subject, RenderResult result, Publications publications) {
    subject.recorder().hide(result.redactor());
    Render render = result.render();
    if (render == null) {
      subject
          .recorder()
          .note(report -> report.claiming(null, publications.failed(result.revision())));
      return null;
    }
    Desired desired =
        Targets.of(
            render,
            subject.memory().anchor.sealFor(subject.source(), render),
            Desired.Purpose.APPLY,
            discovery);
    Ledger ledger = Ledger.of(subject.source().statusOrEmpty()).claiming(desired);
    subject
        .recorder()
        .note(report -> report.claiming(ledger, publications.rendered(desired, ledger, null)));
    return desired;
  }

  private Outcome apply(Subject subject, RenderResult result, Publications publications) {
    KclSource source = subject.source();
    Memory memory = subject.memory();
    Desired desired = claim(subject, result, publications);
    if (desired == null) {
      Ledger ledger = Ledger.of(source.statusOrEmpty());
      guard.correctDrift(subject, ledger, guard.lastApplied(subject, ledger));
      return new Outcome.NotReady(Objects.requireNonNull(result.failure()));
    }
    if (!desired.unplaced().isEmpty()) {
      subject.wakeups().on(new Topic.Kinds());
    }
    if (!wasReady(source)) {
      // An account that is missing has to show now, though no object may need it until it drifts.
      var _ = subject.account().server();
    }
    Rounds.End end = converge(subject, desired, subject.recorder().ledger(), publications);
    Ledger ledger = end.changes().ledger();
    if (desired.digest().equals(ledger.appliedDigest())) {
      memory.applied = result.render();
      renders.unpin(source.key());
    }
    boolean correctedDrift = end.changes().applied();
    subject
        .recorder()
        .note(report ->
            report.seeing(
                correctedDrift ? guard.drift(subject, desired, end) : null,
                end.changes().paused(),
                ServerWarnings.of(desired, end.seen())));
    if (!correctedDrift) {
      guard.correctDrift(subject, ledger, guard.lastApplied(subject, ledger));
    }
    return end.outcome();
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
      return converge(subject, Desired.NOTHING, ledger, new Publications(source, List.of()))
          .outcome();
    } catch (FailureException e) {
      return new Outcome.Finished(ledger.dropped(Desired.NOTHING), e.failure().message());
    } finally {
      tenants.forget(source.getMetadata().getNamespace());
    }
  }

  private Rounds.End converge(
      Subject subject, Desired desired, Ledger ledger, Publications publications) {
    KclSource source = subject.source();
    Memory memory = subject.memory();
    Instant now = clock.instant();
    memory.follow(source, desired);
    Instant asked = memory.past(now).since(Past.Wait.CLAIMS, now);
    ClaimReader.Rights rights =
        now.isBefore(asked.plus(Hearing.GRACE))
            ? ClaimReader.Rights.ASSUMED
            : new AccessReviews(tenants, discovery);
    var reader = new ClaimReader(subject.directory(), source, desired);

    guard.watch(subject, desired.targets().values());
    Rounds.End end =
        rounds.run(
            subject.account(),
            desired,
            ledger,
            current -> reader.read(current, rights),
            Policy.of(source),
            subject.depth(),
            memory,
            subject.recorder().journal(desired, publications));
    ChangeSet changes = end.changes();
    subject
        .recorder()
        .note(report ->
            report.claiming(
                changes.ledger(),
                publications.rendered(desired, changes.ledger(), changes.waits().question())));
    memory.stopTimersBut(changes.waits().timers());
    memory.removedJobs.keySet().removeIf(id -> !desired.renders(id));
    if (changes.waits().timers().contains(Past.Wait.REFETCH)) {
      renders.refresh(source, null, memory.past(now).since(Past.Wait.REFETCH, now));
    }
    subject.wakeups().add(changes.waits());
    end.seen()
        .objects()
        .forEach((id, sighting) -> {
          if (sighting.finding() instanceof Sighting.HeldBy) {
            subject.wakeups().on(new Topic.Drifted(id));
          } else if (!desired.renders(id) && changes.ledger().inventory().state(id) != null) {
            // No rendered object may have this kind, and a change to the object has to wake the
            // source.
            subject.wakeups().on(new Topic.AppliedWatch(watches.scope(id)));
            discovery.find(id).ifPresent(resource -> watches.ensure(resource, id));
          }
        });
    return end;
  }

  private static boolean wasReady(KclSource source) {
    return source
        .statusOrEmpty()
        .condition("Ready")
        .filter(ready ->
            ready.getStatus().equals("True")
                && source.getMetadata().getGeneration().equals(ready.getObservedGeneration()))
        .isPresent();
  }
}
