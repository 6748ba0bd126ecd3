package dev.kiln.operator.status;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.DriftReport;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.plan.Proofs;
import dev.kiln.operator.plan.Releases;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the next status of a KclSource. Every condition is computed here. */
public final class Statuses {
  private static final int MAX_DIAGNOSTICS = 20;
  private static final int MAX_REVISIONS = 10;

  private final KclSource source;
  private final KclSourceStatus before;
  private final long generation;
  private final boolean inline;
  private final KclSourceStatus.ServedBy servedBy;
  private final String now;
  private final Censor censor;

  /** Takes the source as a pass has found it. */
  public Statuses(KclSource source, KclSourceStatus.ServedBy servedBy, Instant now, Censor censor) {
    this.source = source;
    before = source.statusOrEmpty();
    generation = source.getMetadata().getGeneration();
    inline = source.getSpec().source().inline() != null;
    this.servedBy = servedBy;
    this.now = now.truncatedTo(ChronoUnit.SECONDS).toString();
    this.censor = censor;
  }

  /** Throws {@link FailureException} if the inventory is too large to be stored. */
  public KclSourceStatus of(Report report) {
    Outcome outcome = report.outcome();
    if (outcome instanceof Outcome.Unchanged) {
      return before;
    }
    boolean suspended = outcome instanceof Outcome.Suspended;
    Report.Attempt attempt =
        Objects.requireNonNullElse(report.attempt(), new Report.Attempt(null, null, List.of()));
    List<Condition> conditions = suspended ? whileSuspended() : conditions(report);
    Ledger ledger = report.ledger();
    Releases releases = ledger == null ? null : ledger.releases();
    String inventory = ledger == null ? before.inventory() : ledger.inventory().encode();
    return new KclSourceStatus(
        conditions,
        generation,
        attempt.revision() == null ? before.lastAttemptedRevision() : attempt.revision(),
        ledger == null ? before.lastAppliedRevision() : ledger.appliedRevision(),
        ledger == null ? before.lastAppliedDigest() : ledger.appliedDigest(),
        ledger == null ? before.lastApprovedPlan() : ledger.approval().lastPlan(),
        ledger == null
            ? before.lastApprovedDigest()
            : ledger.approval().writes() ? ledger.approval().digest() : null,
        attempt.request() == null ? before.lastHandledReconcileAt() : attempt.request(),
        suspended ? before.diagnostics() : diagnostics(report, attempt),
        ledger == null
            ? Objects.requireNonNullElse(before.objectCount(), 0)
            : ledger.inventory().objects().size(),
        inventory,
        suspended
            ? before.plan()
            : outcome instanceof Outcome.Held held ? censor.safe(held.plan()) : null,
        suspended
            ? before.history()
            : new History(
                    before, releases == null ? Releases.of(before) : releases, generation, now)
                .after(attempt.revision(), report.release(), conditions.getFirst()),
        servedBy,
        ledger == null ? before.stamps() : ledger.stamps().encode(ledger.inventory()),
        suspended ? before.paused() : Inventory.of(report.paused()).encode(),
        ledger == null ? before.approved() : ledger.approval().stored(),
        report.claim() == null ? before.claim() : report.claim(),
        releases == null || releases.inForce() == 0
            ? before.release()
            : Integer.valueOf(releases.inForce()),
        releases == null ? before.releases() : releases.stored(),
        recentRevisions(attempt.revision()),
        outcome instanceof Outcome.Succeeded && ledger != null
            ? ledger.appliedRevision()
            : before.lastReadyRevision(),
        source.statusOrEmpty().cluster(),
        outcome instanceof Outcome.Succeeded && ledger != null
            ? proofs(report.proofs(), ledger, inventory)
            : null);
  }

  /** Proofs only save requests, so they get no more room than the inventory leaves of its own. */
  private @Nullable String proofs(Proofs proofs, Ledger ledger, @Nullable String inventory) {
    String stored = proofs.encode(ledger.inventory(), isNews(ledger) ? null : before.proofs());
    return stored != null
            && inventory != null
            && stored.length() + inventory.length() <= Inventory.MAX_ENCODED
        ? stored
        : null;
  }

  /** Tells whether the status of a success is written in any case. */
  private boolean isNews(Ledger ledger) {
    return !Objects.equals(before.observedGeneration(), generation)
        || !Objects.equals(before.lastAppliedRevision(), ledger.appliedRevision());
  }

  private List<KclSourceStatus.Diagnostic> diagnostics(Report report, Report.Attempt attempt) {
    boolean unrendered = unrendered(report).isPresent();
    if (unrendered && report.attempt() == null) {
      return before.diagnostics();
    }
    List<Diagnostic> errors =
        Stream.concat(
                report.outcome().failure().stream(),
                Stream.ofNullable(unrendered ? attempt.failure() : null))
            .flatMap(failure -> failure.diagnostics().stream())
            .toList();
    return Stream.of(errors, report.warnings(), attempt.warnings())
        .flatMap(List::stream)
        .limit(MAX_DIAGNOSTICS)
        .map(censor::safe)
        .toList();
  }

  /**
   * Says why the latest revision does not render while Ready is about a rollback. That stands until
   * the next fetch has ended.
   */
  private Optional<Condition> unrendered(Report report) {
    Ledger ledger = report.ledger();
    Report.Attempt attempt = report.attempt();
    if ((ledger == null ? before.releaseLog().rollback() : ledger.releases().rollback()) == null) {
      return Optional.empty();
    }
    return attempt == null
        ? before
            .condition("Rendered")
            .map(old -> condition("Rendered", "False", old.getReason(), old.getMessage()))
        : Optional.ofNullable(attempt.failure())
            .map(why ->
                condition(
                    "Rendered",
                    "False",
                    why.reason().text(),
                    censor.safe(why.message() + Callers.of(why))));
  }

  private List<Condition> conditions(Report report) {
    Optional<Condition> unrendered = unrendered(report);
    List<Condition> conditions = new ArrayList<>();
    DriftReport drift = report.drift();
    if (report.outcome() instanceof Outcome.Succeeded(String message)) {
      // Success is told in Kiln's own words, where a mask would only hint at a value.
      conditions.add(
          condition(
              "Ready",
              "True",
              Reason.SUCCEEDED.text(),
              report.paused().isEmpty() ? message : censor.safe(message)));
    } else {
      Failure failure = report.outcome().failure().orElseThrow();
      String reason = failure.reason().text();
      String own = failure.message() + Callers.of(failure);
      String message = unrendered.map(latest -> RollbackText.withLatest(own, latest)).orElse(own);
      String lost = drift != null && drift.isRenderLost() ? " (" + drift.message() + ")" : "";
      conditions.add(condition("Ready", "False", reason, censor.safe(message + lost)));
      conditions.add(
          condition(
              failure.permanent() ? "Stalled" : "Reconciling",
              "True",
              reason,
              censor.safe(message)));
    }
    unrendered.ifPresent(conditions::add);
    if (drift != null) {
      conditions.add(
          condition("Drifted", drift.status(), drift.reason(), censor.safe(drift.message())));
    }
    if (!report.paused().isEmpty()) {
      String message =
          "Kiln neither updates nor deletes what is paused: " + ObjectId.list(report.paused());
      conditions.add(condition("Paused", "True", "Paused", censor.safe(message)));
    }
    return conditions;
  }

  /** Ready keeps the generation that it was about. */
  private List<Condition> whileSuspended() {
    return Stream.concat(
            before.conditions().stream()
                .filter(kept ->
                    Set.of("Ready", "Stalled", "Rendered", "Paused").contains(kept.getType())),
            Stream.of(
                condition(
                    "Suspended",
                    "True",
                    "Suspended",
                    "Kiln changes nothing while spec.suspend is true.")))
        .toList();
  }

  private Condition condition(String type, String status, String reason, String message) {
    String since =
        before
            .condition(type)
            .filter(old -> status.equals(old.getStatus()))
            .map(Condition::getLastTransitionTime)
            .orElse(now);
    return new Condition(since, message, generation, reason, status, type);
  }

  /** A peer whose last revision is among these moves with this source, whatever they changed. */
  private List<String> recentRevisions(@Nullable String revision) {
    return inline
        ? List.of()
        : Stream.concat(Stream.ofNullable(revision), before.recentRevisions().stream())
            .distinct()
            .limit(MAX_REVISIONS)
            .toList();
  }
}
