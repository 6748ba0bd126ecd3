package dev.kiln.operator.status;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.DriftReport;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Outcome;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a pass has to say about a source.
 *
 * @param ledger null to keep the stored one
 * @param attempt null if no render was acted on
 * @param claim null to keep the stored one
 * @param warnings the API server's
 */
public record Report(
    Outcome outcome,
    @Nullable Ledger ledger,
    @Nullable Attempt attempt,
    KclSourceStatus.@Nullable Claim claim,
    @Nullable DriftReport drift,
    List<ObjectId> paused,
    List<Diagnostic> warnings) {

  /**
   * A fetch and a render.
   *
   * @param request the {@code kiln.dev/reconcile-at} that it answers
   * @param warnings the program's
   */
  public record Attempt(
      @Nullable String revision, @Nullable String request, List<Diagnostic> warnings) {}

  public static Report of(Outcome outcome) {
    return new Report(outcome, null, null, null, null, List.of(), List.of());
  }

  public Report with(Outcome other) {
    return new Report(other, ledger, attempt, claim, drift, paused, warnings);
  }

  public Report with(Attempt other) {
    return new Report(outcome, ledger, other, claim, drift, paused, warnings);
  }

  /** A claim speaks for an inventory, so the two change together. */
  public Report claiming(@Nullable Ledger otherLedger, KclSourceStatus.@Nullable Claim otherClaim) {
    return new Report(outcome, otherLedger, attempt, otherClaim, drift, paused, warnings);
  }

  public Report seeing(
      @Nullable DriftReport otherDrift,
      List<ObjectId> otherPaused,
      List<Diagnostic> otherWarnings) {
    return new Report(outcome, ledger, attempt, claim, otherDrift, otherPaused, otherWarnings);
  }
}
