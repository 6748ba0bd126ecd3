package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.claim.AccessReviews;
import dev.kiln.operator.claim.ClaimReader;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.claim.Questions;
import dev.kiln.operator.cluster.Account;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.observe.Observer;
import dev.kiln.operator.observe.Targets;
import dev.kiln.operator.plan.ChangeSet;
import dev.kiln.operator.plan.Claims;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.DriftReport;
import dev.kiln.operator.plan.Hearing;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.plan.Past;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.plan.Target;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.prepare.Renders;
import dev.kiln.operator.render.Remotes;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.status.Report;
import dev.kiln.operator.status.ServerWarnings;
import dev.kiln.operator.wake.Topic;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    Renders renders,
    Rounds rounds) {

  /** The source of one pass, and where the pass keeps what it learns. */
  record Subject(
      KclSource source,
      Directory directory,
      Account account,
      Observer.Depth depth,
      Memory memory,
      Recorder recorder,
      Wakeups wakeups) {}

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
    if (unreadable.isPresent() || (source.getSpec().suspend() && open.isEmpty())) {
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
      RenderResult result = open.isEmpty() ? null : renders.latest(source).result();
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
      correctDrift(subject, Ledger.of(source.statusOrEmpty()), memory.applied);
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
      correctDrift(subject, ledger, lastApplied(subject, ledger));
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
                correctedDrift ? drift(subject, desired, end) : null,
                end.changes().paused(),
                ServerWarnings.of(desired, end.seen())));
    if (!correctedDrift) {
      correctDrift(subject, ledger, lastApplied(subject, ledger));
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

    watch(subject, desired.targets().values());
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

  /** Starts the watches that some objects need, all at once, and waits for their first lists. */
  private Map<Watches.Scope, Watch> watch(Subject subject, Collection<Target> targets) {
    Map<Watches.Scope, Watch> started = new LinkedHashMap<>();
    for (Target target : targets) {
      started.computeIfAbsent(
          watches.scope(target.id()), _ -> watches.ensure(target.resource(), target.id()));
    }
    started.forEach((scope, watch) -> {
      subject.wakeups().on(new Topic.AppliedWatch(scope));
      watch.awaitState();
    });
    return started;
  }

  /** Returns the drift that is left, or else says which objects could drift unseen. */
  private @Nullable DriftReport drift(Subject subject, Desired desired, Rounds.End end) {
    DriftReport found = end.changes().drift();
    Inventory inventory = end.changes().ledger().inventory();
    Map<Watches.Scope, String> problems = new LinkedHashMap<>();
    // A kind whose CRD has just been written can be watched only now.
    watch(
            subject,
            desired.targets().values().stream()
                .filter(target -> inventory.holds(target.id()))
                .toList())
        .forEach(
            (scope, watch) -> watch.state().problem().ifPresent(why -> problems.put(scope, why)));
    boolean quiet = found == null || found.equals(DriftReport.IN_SYNC);
    return quiet
            && !problems.isEmpty()
            && subject.source().getSpec().drift() != KclSourceSpec.Drift.IGNORE
        ? DriftReport.notWatched(
            List.copyOf(problems.keySet()), problems.values().iterator().next())
        : found;
  }

  /** Corrects drift towards the last applied render, while a newer one cannot be applied. */
  private void correctDrift(Subject subject, Ledger ledger, @Nullable Render applied) {
    KclSource source = subject.source();
    if (applied == null || source.getSpec().drift() == KclSourceSpec.Drift.IGNORE) {
      return;
    }
    subject.recorder().hide(applied.redactor());
    boolean failed;
    try {
      Desired desired =
          Targets.of(
              applied,
              subject.memory().anchor.sealFor(source, applied),
              Desired.Purpose.CORRECT_DRIFT,
              discovery);
      watch(subject, desired.targets().values());
      Rounds.End end =
          rounds.run(
              subject.account(),
              desired,
              ledger,
              _ -> Claims.NONE,
              Policy.of(source),
              subject.depth(),
              subject.memory(),
              subject.recorder().journal(desired, new Publications(source, List.of())));
      subject.wakeups().add(end.changes().waits());
      subject
          .recorder()
          .note(report ->
              report.seeing(
                  drift(subject, desired, end),
                  Stream.concat(report.paused().stream(), end.changes().paused().stream())
                      .distinct()
                      .toList(),
                  report.warnings()));
      failed = end.outcome() instanceof Outcome.NotReady;
    } catch (FailureException | ApiException e) {
      // The status says why the revision is not applied, which matters more.
      failed = true;
    }
    if (failed) {
      tenants.forget(source.getMetadata().getNamespace());
      subject.wakeups().by(clock.instant().plus(subject.memory().backoff.next(clock.instant())));
    }
  }

  /**
   * After a restart, the last applied render is made again from its revision and the present spec.
   */
  private @Nullable Render lastApplied(Subject subject, Ledger ledger) {
    KclSource source = subject.source();
    Memory memory = subject.memory();
    if (memory.applied != null
        || ledger.appliedDigest() == null
        || source.getSpec().drift() == KclSourceSpec.Drift.IGNORE) {
      return memory.applied;
    }
    String revision = ledger.appliedRevision();
    if (revision != null && Remotes.repository(source.getSpec().source()).isPresent()) {
      Optional<RenderResult> result = renders.pinned(source, revision);
      memory.applied =
          result
              .map(RenderResult::render)
              .filter(render -> memory.anchor.matches(ledger.appliedDigest(), render))
              .orElse(null);
      if (memory.applied != null) {
        renders.unpin(source.key());
      }
      if (memory.applied != null || result.isEmpty()) {
        return memory.applied;
      }
    }
    subject
        .recorder()
        .note(report -> report.seeing(DriftReport.RENDER_LOST, report.paused(), report.warnings()));
    return null;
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
