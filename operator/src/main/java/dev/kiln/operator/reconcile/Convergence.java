package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.crds.RemoteCluster;
import dev.kiln.operator.claim.AccessReviews;
import dev.kiln.operator.claim.ClaimReader;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.observe.Targets;
import dev.kiln.operator.plan.ChangeSet;
import dev.kiln.operator.plan.Clusters;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Hearing;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Past;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.Proofs;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.prepare.Renders;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.status.ServerWarnings;
import dev.kiln.operator.wake.Topic;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Has {@link Rounds} bring a source to what it should have, and notes what came of that. */
record Convergence(
    InstantSource clock,
    Discovery discovery,
    Tenants tenants,
    Watches watches,
    DriftGuard guard,
    Renders renders,
    Rounds rounds) {

  /** How soon a release is offered again to an API server that would not store it. */
  private static final Duration STORE_AGAIN = Duration.ofMinutes(1);

  /** Notes what the latest render wants, for others to see whether or not it gets to be applied. */
  @Nullable Desired claim(Subject subject, RenderResult result, Publications publications) {
    Recorder recorder = subject.recorder();
    recorder.hide(result.redactor());
    Render render = result.render();
    if (render == null) {
      recorder.note(
          report -> report.claiming(report.ledger(), publications.failed(result.revision())));
      return null;
    }
    Desired desired = desire(subject, render, Desired.Purpose.APPLY);
    Ledger ledger = recorder.ledger().claiming(desired);
    recorder.note(report -> report.claiming(ledger, publications.rendered(desired, ledger, null)));
    return desired;
  }

  Desired desire(Subject subject, Render render, Desired.Purpose purpose) {
    return Targets.of(
            render, subject.memory().anchor.sealFor(subject.source(), render), purpose, discovery)
        .forRun(subject.memory().uid, subject.recorder().ledger());
  }

  /** Applies a render as far as that can be done now, and corrects the drift of the rest. */
  Rounds.End apply(Subject subject, Render render, Desired desired, Publications publications) {
    KclSource source = subject.source();
    Recorder recorder = subject.recorder();
    if (!desired.unplaced().isEmpty()) {
      subject.wakeups().on(new Topic.Kinds());
    }
    if (!wasAtRest(source)) {
      // An account that is missing has to show now, though no object may need it until it drifts.
      var _ = subject.account().server();
    }
    Rounds.End end =
        converge(
            subject,
            desired,
            recorder.ledger().wanting(desired),
            publications,
            ledger ->
                shelve(
                    subject,
                    ledger,
                    desired.purpose() == Desired.Purpose.APPLY
                            && ledger.releases().hasBegun(desired)
                        ? render
                        : null));
    Ledger ledger = recorder.ledger();
    boolean begun = ledger.releases().hasBegun(desired);
    if (desired.digest().equals(ledger.appliedDigest())
        && (begun || subject.memory().applied == null)) {
      subject.memory().applied = render;
      renders.unpin(source.key());
    }
    boolean correctedDrift = end.changes().applied();
    recorder.note(report ->
        report
            .about(begun ? ledger.releases().inForce() : 0)
            .proving(Proofs.of(desired, end.seen(), subject.memory().healthyAt()))
            .seeing(
                correctedDrift ? guard.drift(subject, desired, end) : null,
                end.changes().paused(),
                ServerWarnings.of(desired, end.seen())));
    subject
        .memory()
        .shelf
        .refusal()
        .ifPresent(why -> {
          recorder.note(report -> report.warning(why));
          subject.wakeups().by(clock.instant().plus(STORE_AGAIN));
        });
    if (!correctedDrift) {
      guard.correctDrift(subject, ledger, guard.lastApplied(subject, ledger));
    }
    return end;
  }

  /** Returns a ledger whose releases are stored, given the render of the one in force. */
  Ledger shelve(Subject subject, Ledger ledger, @Nullable Render render) {
    Memory memory = subject.memory();
    return ledger.with(
        memory.shelf.settle(
            subject.source(),
            ledger.releases(),
            render,
            memory.anchor.seal(),
            subject.recorder()::confirm));
  }

  Rounds.End converge(
      Subject subject,
      Desired desired,
      Ledger ledger,
      Publications publications,
      UnaryOperator<Ledger> shelve) {
    KclSource source = subject.source();
    Memory memory = subject.memory();
    Instant now = clock.instant();
    memory.follow(source, desired);
    if (ledger.releases().runs().retries() > Releases.of(source.statusOrEmpty()).runs().retries()) {
      memory.restartHealthTimer();
    }
    Instant asked = memory.past(now).since(Past.Wait.CLAIMS, now);
    ClaimReader.Rights rights =
        now.isBefore(asked.plus(Hearing.GRACE)) || source.getSpec().kubeConfig() != null
            ? ClaimReader.Rights.ASSUMED
            : new AccessReviews(tenants, discovery);
    var reader =
        new ClaimReader(subject.directory(), source, desired.at(publications.revision(desired)));
    guard.watch(subject, desired.targets().values());
    Rounds.End end =
        rounds.run(
            source,
            subject.account(),
            desired,
            ledger,
            current -> reader.read(current, rights),
            Policy.of(source),
            subject.depth(),
            memory,
            subject.recorder().journal(desired, publications, shelve));
    ChangeSet changes = end.changes();
    Ledger stored = shelve.apply(changes.ledger());
    RemoteCluster cluster = source.statusOrEmpty().cluster();
    if (cluster != null) {
      subject.recorder().bind(Clusters.witnessed(cluster, stored.inventory(), end.seen()));
    }
    subject
        .recorder()
        .note(report ->
            report.claiming(
                stored, publications.rendered(desired, stored, changes.waits().question())));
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

  private static boolean wasAtRest(KclSource source) {
    return source
        .statusOrEmpty()
        .condition("Ready")
        .filter(ready ->
            (ready.getStatus().equals("True")
                    || ready.getReason().equals(Reason.ROLLED_BACK.text()))
                && source.getMetadata().getGeneration().equals(ready.getObservedGeneration()))
        .isPresent();
  }
}
