package dev.kiln.operator.plan;

import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The points at which a revision waits for a person. Each goes on with the approval, if it has one.
 */
record Gates(Desired desired, Observation seen, Policy policy) {
  private static final String GO_AHEAD = "To go ahead";

  /**
   * Holds every change under {@code approval: Manual}, and while an adoption would lose something,
   * and while the windows are closed to a new release. A rollback waits only for an adoption.
   */
  Step changes(
      Ledger ledger,
      Writes writes,
      Removals removals,
      Hearing hearing,
      Instant now,
      Function<Ledger, Step> then) {
    Approval approval = ledger.approval();
    List<Change> revision = writes.ofRevision();
    List<Change> adoptions =
        revision.stream()
            .filter(change ->
                !change.reason().isEmpty()
                    && !approval.covers(desired, Approval.Consent.CHANGE, change.id()))
            .toList();
    boolean forward = desired.purpose() == Desired.Purpose.APPLY;
    // A retry is a person's own request.
    boolean retry = ledger.releases().runsOf(desired).retries() > 0;
    boolean unapproved =
        !approval.coversWrites(desired)
            && revision.stream().anyMatch(change -> !retry || !change.isEachRelease());
    boolean manual =
        forward
            && policy.spec().approval() == KclSourceSpec.Approval.MANUAL
            && (unapproved
                || !approval.coversAll(desired, Approval.Consent.CHANGE, removals.requests()));
    boolean changesAnything =
        !(revision.isEmpty()
            && writes.delays().isEmpty()
            && writes.conflicts().isEmpty()
            && removals.requests().isEmpty());
    Windows.Closed closed =
        forward
                && changesAnything
                && !ledger.releases().hasBegun(desired)
                && !approval.coversWrites(desired)
            ? Windows.closed(policy.spec().windows(), now).orElse(null)
            : null;
    if (!manual && adoptions.isEmpty() && closed == null) {
      return then.apply(ledger);
    } else if (hearing.awaited() != null) {
      return Step.stop(ledger, Outcome.progressing(hearing.awaited()));
    }
    var proposal =
        new Proposal(
            Stream.concat(removals.requests().stream(), revision.stream()).toList(),
            Set.of(Approval.Consent.CHANGE),
            true);
    String message =
        "The plan has %s.%s%s"
            .formatted(
                proposal.changes().isEmpty() ? "nothing that can be done yet" : proposal.summary(),
                adoptions.isEmpty() ? "" : " Adopting needs consent: " + reasons(adoptions) + ".",
                doubt(hearing)
                    .filter(_ -> !removals.deletions().isEmpty())
                    .map(doubt -> " Mind the deletions: " + doubt + ".")
                    .orElse(""));
    return closed == null
        ? ask(
            proposal, Failure.temporary(Reason.AWAITING_APPROVAL, message), GO_AHEAD, ledger, then)
        : ask(
                proposal,
                closed.why().saying(closed.why().message() + " " + message),
                "To let it through now",
                ledger,
                then)
            .waiting(Waits.until(closed.until()));
  }

  /**
   * Reports objects that other sources own. Only a person knows whether one that cannot be asked is
   * gone.
   */
  Step conflicts(Ledger ledger, Set<ObjectId> contested, Failure why, Instant now) {
    List<Change> seizures = new ArrayList<>();
    for (ObjectId id : new TreeSet<>(contested)) {
      if (seen.of(id).finding() instanceof Sighting.HeldBy(String owner, boolean unreachable)
          && unreachable) {
        seizures.add(
            new Change(id, Action.TAKE_OVER, owner, desired.targets().get(id), seen.of(id), false));
      }
    }
    return seizures.isEmpty()
        ? Step.notReady(ledger, why)
        : ask(
            new Proposal(seizures, Set.of(Approval.Consent.SEIZE), false),
            why.saying(why.message() + "."),
            "If that source is gone, to take its objects over",
            ledger,
            approved ->
                Step.stop(
                        approved,
                        Outcome.progressing(
                            "Taking over " + ObjectId.list(Change.ids(seizures)) + "."))
                    .waiting(Waits.until(now)));
  }

  /** Holds deletions that are many, or that may be slips or moves. */
  Step deletions(
      Ledger ledger,
      Removals removals,
      Claims claims,
      Hearing hearing,
      Function<Ledger, Step> then) {
    List<Change> deletions = removals.deletions();
    if (ledger.approval().coversAll(desired, Approval.Consent.CHANGE, deletions)) {
      return then.apply(ledger);
    }
    Optional<String> hold =
        Optional.ofNullable(desired.doubt())
            .or(() ->
                policy.deletedAt() == null
                    ? PruneLimit.hold(deletions, desired, ledger, claims, policy)
                    : Optional.empty())
            .or(() -> Optional.ofNullable(hearing.doubt()));
    if (hold.isEmpty()) {
      return then.apply(ledger);
    }
    int nested = claims.nested(Change.ids(deletions));
    String message =
        "Deleting %s is held, as %s. To be deleted: %s."
            .formatted(
                ObjectId.count(deletions.size())
                    + (nested == 0 ? "" : " and " + nested + " of nested sources"),
                hold.get(),
                ObjectId.list(Change.ids(deletions)));
    var proposal = new Proposal(removals.requests(), Set.of(Approval.Consent.CHANGE), false);
    return ask(proposal, Failure.permanent(Reason.PRUNE_HELD, message), GO_AHEAD, ledger, then);
  }

  /**
   * Holds deletions while the new revision fails or is not healthy, unless a person lets them go.
   */
  Step early(Ledger ledger, List<Change> deletions, Failure why, Function<Ledger, Step> then) {
    if (ledger.approval().coversAll(desired, Approval.Consent.EARLY, deletions)) {
      return then.apply(ledger);
    }
    var proposal =
        new Proposal(deletions, Set.of(Approval.Consent.CHANGE, Approval.Consent.EARLY), false);
    return ask(
        proposal, why, "To delete " + ObjectId.list(Change.ids(deletions)) + " now", ledger, then);
  }

  /** Holds the deletions and replacements that would take along what must not be lost. */
  Step dependents(Ledger ledger, List<Change> doomed, Function<Ledger, Step> then) {
    Map<ObjectId, List<ObjectId>> known = Objects.requireNonNullElse(seen.dependents(), Map.of());
    List<Change> unknown =
        doomed.stream().filter(change -> !known.containsKey(change.id())).toList();
    if (!unknown.isEmpty()) {
      return new Step(ledger, new ChangeSet.ReadDependents(unknown), Waits.NONE);
    }
    List<Change> held = new ArrayList<>();
    for (Change change : doomed) {
      String along = Protection.takesAlong(seen, change.id());
      if (along != null
          && !ledger.approval().covers(desired, Approval.Consent.DEPENDENTS, change.id())) {
        held.add(
            new Change(
                change.id(),
                change.action(),
                along,
                change.target(),
                change.seen(),
                change.drift()));
      }
    }
    if (held.isEmpty()) {
      return then.apply(ledger);
    }
    var proposal = new Proposal(held, Set.of(Approval.Consent.DEPENDENTS), false);
    return ask(
        proposal,
        Failure.permanent(Reason.PRUNE_HELD, "A deletion is held: " + reasons(held) + "."),
        GO_AHEAD,
        ledger,
        then);
  }

  private Optional<String> doubt(Hearing hearing) {
    return Optional.ofNullable(desired.doubt()).or(() -> Optional.ofNullable(hearing.doubt()));
  }

  private Step ask(
      Proposal proposal,
      Failure why,
      String toGoAhead,
      Ledger ledger,
      Function<Ledger, Step> then) {
    return proposal
        .approved(desired, ledger.approval(), policy)
        .map(approval -> then.apply(ledger.with(approval)))
        .orElseGet(() ->
            Step.stop(ledger, proposal.hold(why, toGoAhead, desired, ledger.approval(), policy)));
  }

  private static String reasons(List<Change> changes) {
    return ObjectId.list(
        changes.stream().map(change -> change.id() + " (" + change.reason() + ")").toList());
  }
}
