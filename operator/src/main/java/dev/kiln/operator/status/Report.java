package dev.kiln.operator.status;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.DriftReport;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.plan.Proofs;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that a pass has to say about a source.
 *
 * @param ledger null to keep the stored one
 * @param attempt null if no render was acted on
 * @param claim null to keep the stored one
 * @param warnings the API server's
 * @param release the release that the outcome is about, or 0
 * @param proofs are stored only with a success, so a restart looks at all objects of any other
 *     source
 */
public record Report(
    Outcome outcome,
    @Nullable Ledger ledger,
    @Nullable Attempt attempt,
    KclSourceStatus.@Nullable Claim claim,
    @Nullable DriftReport drift,
    List<ObjectId> paused,
    List<Diagnostic> warnings,
    int release,
    Proofs proofs) {

  /**
   * A fetch and a render.
   *
   * @param request the {@code kiln.dev/reconcile-at} that it answers
   * @param warnings the program's
   * @param failure why there is no render, if there is none
   */
  public record Attempt(
      @Nullable String revision,
      @Nullable String request,
      List<Diagnostic> warnings,
      @Nullable Failure failure) {
    public Attempt(@Nullable String revision, @Nullable String request, List<Diagnostic> warnings) {
      this(revision, request, warnings, null);
    }
  }

  public static Report of(Outcome outcome) {
    return new Report(outcome, null, null, null, null, List.of(), List.of(), 0, Proofs.NONE);
  }

  public Report with(Outcome other) {
    return new Report(other, ledger, attempt, claim, drift, paused, warnings, release, proofs);
  }

  public Report with(Attempt other) {
    return new Report(outcome, ledger, other, claim, drift, paused, warnings, release, proofs);
  }

  /** A claim speaks for an inventory, so the two change together. */
  public Report claiming(@Nullable Ledger otherLedger, KclSourceStatus.@Nullable Claim otherClaim) {
    return new Report(
        outcome, otherLedger, attempt, otherClaim, drift, paused, warnings, release, proofs);
  }

  public Report seeing(
      @Nullable DriftReport otherDrift,
      List<ObjectId> otherPaused,
      List<Diagnostic> otherWarnings) {
    return new Report(
        outcome, ledger, attempt, claim, otherDrift, otherPaused, otherWarnings, release, proofs);
  }

  public Report about(int otherRelease) {
    return new Report(
        outcome, ledger, attempt, claim, drift, paused, warnings, otherRelease, proofs);
  }

  public Report proving(Proofs others) {
    return new Report(outcome, ledger, attempt, claim, drift, paused, warnings, release, others);
  }

  /** Adds a warning of Kiln's own, after the program's. */
  public Report warning(String message) {
    Attempt known = attempt == null ? new Attempt(null, null, List.of()) : attempt;
    return with(
        new Attempt(
            known.revision(),
            known.request(),
            Stream.concat(known.warnings().stream(), Stream.of(Diagnostic.warning(message, null)))
                .distinct()
                .toList(),
            known.failure()));
  }
}
