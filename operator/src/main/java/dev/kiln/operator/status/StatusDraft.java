package dev.kiln.operator.status;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Inventory;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The next status of a KclSource. A reconciliation adds facts as it learns them, and every
 * condition is computed here.
 */
public final class StatusDraft {
  private static final int MAX_DIAGNOSTICS = 20;
  private static final int MAX_HISTORY = 10;

  private final KclSourceStatus before;
  private final long generation;
  private final String now;
  private final KclSourceStatus.ServedBy servedBy;
  private final Censor censor;
  private List<Diagnostic> warnings = List.of();
  private List<Diagnostic> serverWarnings = List.of();
  private @Nullable String inventory;
  private int objectCount;
  private @Nullable DriftReport drift;
  private @Nullable String revision;
  private @Nullable String appliedRevision;
  private @Nullable String appliedDigest;
  private @Nullable String approvedPlan;
  private @Nullable String approvedDigest;
  private @Nullable String handled;

  public StatusDraft(
      KclSource source, KclSourceStatus.ServedBy servedBy, Instant now, Censor censor) {
    this.servedBy = servedBy;
    this.censor = censor;
    before = source.statusOrEmpty();
    generation = source.getMetadata().getGeneration();
    this.now = now.truncatedTo(ChronoUnit.SECONDS).toString();
    appliedRevision = before.lastAppliedRevision();
    appliedDigest = before.lastAppliedDigest();
    approvedPlan = before.lastApprovedPlan();
    approvedDigest = before.lastApprovedDigest();
    handled = before.lastHandledReconcileAt();
    inventory = before.inventory();
    objectCount = Objects.requireNonNullElse(before.objectCount(), 0);
  }

  public void attempted(
      @Nullable String attemptedRevision,
      @Nullable String reconcileAt,
      List<Diagnostic> programWarnings) {
    revision = attemptedRevision;
    handled = reconcileAt == null ? handled : reconcileAt;
    warnings = programWarnings;
  }

  public void serverWarnings(List<Diagnostic> found) {
    serverWarnings = found;
  }

  /** Sets the inventory, or throws if it is too large to be stored. */
  public void inventory(Inventory changed) {
    inventory = changed.encode();
    objectCount = changed.objects().size();
  }

  /** Notes that an approval is used up, and covers these objects until they or others are done. */
  public void approved(String plan, String digest) {
    approvedPlan = plan;
    approvedDigest = digest;
  }

  /** Notes that these objects are about to be written, which ends the approval of any others. */
  public void applying(String digest) {
    approvedDigest = digest.equals(approvedDigest) ? approvedDigest : null;
  }

  /** Ends an approval, so that it covers no deletion that becomes possible later. */
  public void carriedOut() {
    approvedDigest = null;
  }

  public void applied(@Nullable String newRevision, String digest) {
    appliedRevision = newRevision;
    appliedDigest = digest;
  }

  public void drift(@Nullable DriftReport report) {
    drift = report;
  }

  public KclSourceStatus build(Outcome outcome) {
    List<Condition> conditions = new ArrayList<>();
    List<Diagnostic> errors = List.of();
    KclSourceStatus.Plan plan = null;
    switch (outcome) {
      case Outcome.Succeeded succeeded ->
          conditions.add(condition("Ready", "True", Reason.SUCCEEDED.text(), succeeded.message()));
      case Outcome.NotReady(Failure failure) -> {
        conditions.addAll(notReady(failure.reason(), failure.message(), failure.permanent()));
        errors = failure.diagnostics();
      }
      case Outcome.Held held -> {
        conditions.addAll(
            notReady(held.reason(), held.message(), held.reason() == Reason.PRUNE_HELD));
        plan = censor.safe(held.plan());
      }
      case Outcome.Unchanged _ -> {
        return before;
      }
      case Outcome.Suspended _ -> {
        return suspended();
      }
    }
    if (drift != null) {
      conditions.add(condition("Drifted", drift.status(), drift.reason(), drift.message()));
    }
    return new KclSourceStatus(
        conditions,
        generation,
        revision == null ? before.lastAttemptedRevision() : revision,
        appliedRevision,
        appliedDigest,
        approvedPlan,
        approvedDigest,
        handled,
        Stream.of(errors, serverWarnings, warnings)
            .flatMap(List::stream)
            .limit(MAX_DIAGNOSTICS)
            .map(censor::safe)
            .toList(),
        objectCount,
        inventory,
        plan,
        history(conditions.getFirst().getReason()),
        servedBy);
  }

  /** Ready keeps the generation that it was about. */
  private KclSourceStatus suspended() {
    List<Condition> conditions =
        new ArrayList<>(
            before.conditions().stream()
                .filter(kept -> Set.of("Ready", "Stalled").contains(kept.getType()))
                .toList());
    conditions.add(
        condition(
            "Suspended", "True", "Suspended", "Kiln changes nothing while spec.suspend is true."));
    return new KclSourceStatus(
        conditions,
        generation,
        before.lastAttemptedRevision(),
        appliedRevision,
        appliedDigest,
        approvedPlan,
        approvedDigest,
        handled,
        before.diagnostics(),
        before.objectCount(),
        before.inventory(),
        before.plan(),
        before.history(),
        servedBy);
  }

  private List<Condition> notReady(Reason reason, String message, boolean stalled) {
    String whole =
        DriftReport.RENDER_LOST.equals(drift)
            ? message + " (" + DriftReport.RENDER_LOST.message() + ")"
            : message;
    return List.of(
        condition("Ready", "False", reason.text(), whole),
        condition(stalled ? "Stalled" : "Reconciling", "True", reason.text(), message));
  }

  private Condition condition(String type, String status, String reason, String message) {
    String since =
        before
            .condition(type)
            .filter(old -> status.equals(old.getStatus()))
            .map(Condition::getLastTransitionTime)
            .orElse(now);
    // Success is told in Kiln's own words, where a mask would only hint at a value.
    String shown = reason.equals(Reason.SUCCEEDED.text()) ? message : censor.safe(message);
    return new Condition(since, shown, generation, reason, status, type);
  }

  private List<KclSourceStatus.HistoryEntry> history(String reason) {
    List<KclSourceStatus.HistoryEntry> history = new ArrayList<>(before.history());
    if (revision == null || reason.equals(Reason.PROGRESSING.text())) {
      return history;
    }
    if (!history.isEmpty() && history.getFirst().revision().equals(revision)) {
      if (history.getFirst().reason().equals(reason)
          && history.getFirst().generation() == generation) {
        return history;
      }
      history.removeFirst();
    }
    history.addFirst(new KclSourceStatus.HistoryEntry(revision, generation, reason, now));
    return history.subList(0, Math.min(history.size(), MAX_HISTORY));
  }
}
