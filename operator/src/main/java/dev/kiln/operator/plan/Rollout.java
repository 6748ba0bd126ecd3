package dev.kiln.operator.plan;

import dev.kiln.crds.Reason;
import dev.kiln.operator.health.Health;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The part of a decision that is about the release: its beginning, its waves, the objects that are
 * made once for it, and whether it has failed.
 *
 * @param writes what the objects up to the wave need
 */
record Rollout(
    Desired desired,
    Observation seen,
    Writes writes,
    Runs runs,
    int wave,
    Policy policy,
    Past past,
    Instant now) {
  private static final Set<Reason> OF_A_WAVE =
      Set.of(
          Reason.PROGRESSING,
          Reason.UNHEALTHY,
          Reason.APPLY_FAILED,
          Reason.FORBIDDEN,
          Reason.OWNERSHIP_CONFLICT);

  private boolean isForward() {
    return desired.purpose() == Desired.Purpose.APPLY;
  }

  /** Tells whether the release has begun, and has never been Ready. */
  private boolean isOnTrial(Ledger ledger) {
    return isForward() && ledger.releases().hasBegun(desired) && !ledger.releases().isGood();
  }

  boolean isAtLastWave() {
    return wave >= desired.waves().numbers().last();
  }

  /** Records how far the runs have come, if they are those of the release in force. */
  Ledger noting(Ledger ledger) {
    return isForward() && ledger.releases().hasBegun(desired)
        ? ledger.with(ledger.releases().with(runs))
        : ledger;
  }

  Ledger beginning(Ledger ledger) {
    return noting(ledger.with(ledger.releases().begin(desired, now)));
  }

  /**
   * What is made once comes last and by itself, so that nothing else can stop it once it is
   * intended.
   */
  Step write(Ledger ledger, List<Change> changes) {
    List<Change> ordinary =
        changes.stream()
            .filter(change -> !change.isEachRelease() || change.action() == Action.MARK)
            .toList();
    return ordinary.isEmpty()
        ? Step.act(
            ledger.with(ledger.releases().with(runs.intending(Change.ids(changes), now))),
            List.of(changes))
        : Step.act(ledger, Stages.forWriting(ordinary));
  }

  /** A kind that an earlier wave installs may take a while to be served. */
  Step awaitKinds(Ledger ledger) {
    Failure failure = Failure.first(desired.unplaced());
    if (!ledger.releases().hasBegun(desired) || wave == Waves.ALL) {
      return Step.notReady(ledger, failure);
    }
    return Step.notReady(
            ledger,
            now.isBefore(deadline())
                ? Failure.temporary(Reason.PROGRESSING, failure.message())
                : failure)
        .waiting(Waits.timing(Past.Wait.HEALTH, deadline(), now));
  }

  /** Goes on to the next wave once all that has been applied is healthy. */
  Step awaitWave(Ledger ledger) {
    Map<ObjectId, Health> health = seen.health();
    if (health == null) {
      return readHealth(ledger, Readiness.judged(desired, wave, writes));
    }
    Readiness.Verdict verdict = Readiness.of(health, writes, policy, past, now);
    Failure unhealthy = verdict.failure();
    if (unhealthy != null) {
      return Step.notReady(ledger, unhealthy).waiting(verdict.waits());
    }
    int next = Objects.requireNonNull(desired.waves().numbers().higher(wave));
    return new Step(
        ledger.with(ledger.releases().atWave(next)), new ChangeSet.CheckWave(), Waits.NONE);
  }

  /**
   * Looks at the health of a release that is all applied, where deletions that are held must not
   * put that off: for a rollback, and to record how its runs end.
   */
  Step judge(Ledger ledger, Function<Ledger, Step> then) {
    boolean mayRollBack = policy.rollsBack() && isOnTrial(ledger);
    Map<ObjectId, Health> health = seen.health();
    if (health == null && (mayRollBack || !runs.states().isEmpty())) {
      List<Target> judged =
          Readiness.judged(desired, wave, writes).stream()
              .filter(target ->
                  policy.waitsForHealth()
                      || (runs.hasRun(target.id()) && !runs.hasSucceeded(target.id())))
              .toList();
      return readHealth(ledger, judged);
    } else if (health == null || !mayRollBack) {
      return then.apply(ledger);
    }
    Readiness.Verdict verdict = Readiness.of(health, writes, policy, past, now);
    Failure unhealthy = verdict.failure();
    // With no release to go back to, the plan by which a person can let deletions go stays on
    // offer.
    boolean goesBack =
        unhealthy != null
            && unhealthy.reason() == Reason.UNHEALTHY
            && ledger.releases().lastGoodBefore(ledger.releases().inForce()).isPresent();
    return (unhealthy != null && goesBack ? Step.notReady(ledger, unhealthy) : then.apply(ledger))
        .waiting(verdict.waits());
  }

  private static Step readHealth(Ledger ledger, List<Target> targets) {
    return new Step(ledger, new ChangeSet.ReadHealth(targets), Waits.NONE);
  }

  /** A rollback is in force once its objects are written, whatever their health. */
  @Nullable Failure asReported(@Nullable Failure unhealthy) {
    return unhealthy == null || isForward()
        ? unhealthy
        : Failure.permanent(Reason.ROLLED_BACK, unhealthy.message());
  }

  Step finish(Ledger ledger, String message) {
    return isForward()
        ? Step.stop(ledger.with(ledger.releases().finished()), new Outcome.Succeeded(message))
        : Step.notReady(ledger, Failure.permanent(Reason.ROLLED_BACK, message));
  }

  /** Adds the wave, and the way to run a failed object again, to why a release has stopped. */
  Step explained(Step step) {
    Releases releases = step.ledger().releases();
    Failure failure = failure(step);
    if (failure == null || !OF_A_WAVE.contains(failure.reason()) || !releases.hasBegun(desired)) {
      return step;
    }
    boolean inWave =
        desired.waves().areSeveral() && (releases.wave() != Waves.ALL || isOnTrial(step.ledger()));
    String message =
        (inWave ? "In wave " + Math.min(wave, desired.waves().numbers().last()) + ": " : "")
            + failure.message()
            + (runs.failed().isEmpty() || policy.rollsBack()
                ? ""
                : " To run " + ObjectId.list(runs.failed()) + " again, run `kiln retry`.");
    Outcome outcome = ((ChangeSet.Stop) step.next()).outcome().reworded(why -> why.saying(message));
    Step stop = new Step(step.ledger(), new ChangeSet.Stop(outcome), step.waits());
    return policy.rollsBack() && isOnTrial(step.ledger()) && isOutage()
        ? stop.waiting(Waits.timing(Past.Wait.HEALTH, deadline(), now))
        : stop;
  }

  /**
   * An API server or a webhook that is down says nothing about a release, until it lasts too long.
   */
  boolean hasFailed(Step step) {
    Failure failure = failure(step);
    return failure != null
        && isOnTrial(step.ledger())
        && switch (failure.reason()) {
          case UNHEALTHY -> true;
          case APPLY_FAILED, FORBIDDEN -> !isOutage() || !now.isBefore(deadline());
          default -> false;
        };
  }

  private boolean isOutage() {
    Set<Failure> outages = new HashSet<>();
    for (Sighting sighting : seen.objects().values()) {
      if (sighting.finding() instanceof Sighting.Refused refused
          && refused.cause() == Sighting.Cause.OUTAGE) {
        outages.add(refused.failure());
      }
    }
    return !outages.isEmpty() && outages.containsAll(writes.failures());
  }

  private Instant deadline() {
    return past.since(Past.Wait.HEALTH, now).plus(policy.timeout());
  }

  private static @Nullable Failure failure(Step step) {
    return step.next() instanceof ChangeSet.Stop(Outcome outcome)
        ? outcome.failure().orElse(null)
        : null;
  }
}
