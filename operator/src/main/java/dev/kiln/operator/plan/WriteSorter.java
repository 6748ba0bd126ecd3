package dev.kiln.operator.plan;

import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Reason;
import dev.kiln.operator.health.Health;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.JobPhase;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Stamps;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Sorts the rendered objects by what they need. One instance serves one decision. */
final class WriteSorter {
  /** A new CRD or Role takes a moment to count, so what needs it may be refused for this long. */
  private static final Duration SETTLING = Duration.ofSeconds(4);

  private static final Duration RETRY = Duration.ofMillis(200);

  private final Desired desired;
  private final Observation seen;
  private final Ledger ledger;
  private final Runs runs;
  private final Policy policy;
  private final Past past;
  private final Instant now;

  private final List<Change> ready = new ArrayList<>();
  private final List<Change> deferred = new ArrayList<>();
  private final List<Failure> failures = new ArrayList<>();
  private final List<String> delays = new ArrayList<>();
  private final Map<ObjectId, String> conflicts = new LinkedHashMap<>();
  private final List<Change> left = new ArrayList<>();
  private final List<Failure> uncorrectable = new ArrayList<>();
  private final List<ObjectId> paused = new ArrayList<>();
  private final Map<ObjectId, Inventory.State> states = new HashMap<>();
  private final Map<ObjectId, Long> stamps = new HashMap<>();
  private final Map<ObjectId, Boolean> removedJobs = new HashMap<>();
  private final Map<ObjectId, Health> goneRuns = new HashMap<>();
  private final List<ObjectId> awaited = new ArrayList<>();
  private Waits timers = Waits.NONE;
  private Instant wakeAt = Instant.MAX;

  private WriteSorter(
      Desired desired,
      Observation seen,
      Ledger ledger,
      Runs runs,
      Policy policy,
      Past past,
      Instant now) {
    this.runs = runs;
    this.desired = desired;
    this.seen = seen;
    this.ledger = ledger;
    this.policy = policy;
    this.past = past;
    this.now = now;
  }

  /** Sorts the objects of a wave and of those before it, as far as they have been seen. */
  static Writes sort(
      Desired desired,
      int wave,
      Observation seen,
      Ledger ledger,
      Runs runs,
      Policy policy,
      Past past,
      Instant now) {
    return new WriteSorter(desired, seen, ledger, runs, policy, past, now).sort(wave);
  }

  private Writes sort(int wave) {
    for (Target target : desired.upTo(wave)) {
      Sighting sighting = seen.objects().get(target.id());
      if (target.manifest().isOnce() && runs.hasSucceeded(target.id())) {
        // Whatever has its name now, such as a Job that Helm left, is no longer of interest.
        goneRuns.put(target.id(), Health.CURRENT);
      } else if (sighting != null && runs.hasRun(target.id())) {
        follow(target.id(), sighting);
      } else if (sighting != null) {
        boolean applied =
            !target.manifest().isEachRelease()
                && ledger.hasApplied(desired, target, sighting.live());
        if (applied || desired.isWhole()) {
          sort(target, sighting, applied);
        }
      }
    }
    return new Writes(
        ready,
        deferred,
        failures,
        delays,
        conflicts,
        left,
        uncorrectable,
        paused,
        states,
        stamps,
        removedJobs,
        goneRuns,
        Waits.forObjects(awaited)
            .and(timers)
            .and(Waits.until(wakeAt))
            .and(Waits.forSources(conflicts.values())));
  }

  /** An object that has had its run is only watched, until it has succeeded. */
  private void follow(ObjectId id, Sighting sighting) {
    Observed live = sighting.live();
    if (live == null || live.terminating()) {
      goneRuns.put(id, runs.healthWhenGone(id));
    } else if (live.paused()) {
      paused.add(id);
    }
    if (live != null && live.owner().equals(policy.owner()) && !ledger.inventory().holds(id)) {
      states.put(id, Inventory.State.ADDED);
    }
    if (!runs.hasSucceeded(id)) {
      awaited.add(id);
    }
  }

  private void sort(Target target, Sighting sighting, boolean applied) {
    ObjectId id = target.id();
    Observed live = sighting.live();
    if (live == null && !target.manifest().isCreatable()) {
      return;
    } else if (sighting.finding() instanceof Sighting.HeldBy(String source, _)) {
      conflicts.put(id, source);
      states.put(id, Inventory.State.WANTED);
      return;
    } else if (sighting.finding() instanceof Sighting.NotCompared(boolean marksOwed)) {
      leaveAlone(target, sighting, marksOwed, applied);
      return;
    }
    if (!ledger.inventory().holds(id) || (id.isJob() && !applied && ledger.stamps().has(id))) {
      states.put(id, Inventory.State.ADDED);
    }
    if (applied) {
      stamps.put(id, Stamps.of(desired.seal().key(), target.manifest(), hasFailed(target, live)));
    }
    if (applied && live == null && staysFinished(target)) {
      removedJobs.put(id, hasFailed(target, null));
      return;
    }
    switch (sighting.finding()) {
      case Sighting.Same(boolean unguarded) -> {
        if (unguarded || id.isJob()) {
          awaited.add(id);
        }
      }
      case Sighting.Missing _ ->
          plan(new Change(id, Action.CREATE, "", target, sighting, applied), ready);
      case Sighting.Unchecked _ ->
          plan(new Change(id, Action.CREATE, "", target, sighting, applied), deferred);
      case Sighting.Differs differs -> update(target, sighting, differs, applied);
      case Sighting.Frozen frozen -> replace(target, sighting, frozen, applied);
      case Sighting.Refused refused -> refused(target, sighting, refused, applied);
      case Sighting.HeldBy _, Sighting.NotCompared _ ->
          throw new IllegalStateException("sorted above");
    }
  }

  /** The object is paused, only ever created, being deleted, or its drift is ignored. */
  private void leaveAlone(Target target, Sighting sighting, boolean marksOwed, boolean applied) {
    ObjectId id = target.id();
    Observed live = sighting.live();
    ApplyMode mode = target.manifest().applyMode();
    boolean own =
        live != null
            && (marksOwed
                || ledger.owns(policy.owner(), id, live)
                || (applied && mode == ApplyMode.ALWAYS));
    if (live != null && own != ledger.inventory().holds(id)) {
      states.put(id, own ? Inventory.State.ADDED : Inventory.State.WANTED);
    }
    if (applied || (own && mode == ApplyMode.IF_ABSENT)) {
      stamps.put(id, Stamps.of(desired.seal().key(), target.manifest(), hasFailed(target, live)));
    }
    if (mode == ApplyMode.PAUSED || (live != null && live.paused())) {
      paused.add(id);
    } else if (applied && (live == null || live.terminating()) && staysFinished(target, live)) {
      removedJobs.put(id, hasFailed(target, live));
    } else if (live != null
        && live.terminating()
        && mode != ApplyMode.IF_ABSENT
        && (!applied || policy.spec().drift() == KclSourceSpec.Drift.CORRECT)) {
      delays.add(id + ": it is being deleted, and is created again once it is gone");
      awaited.add(id);
    }
    if (marksOwed && desired.isWhole()) {
      ready.add(new Change(id, Action.MARK, "", target, sighting, false));
    }
  }

  private boolean staysFinished(Target target) {
    return staysFinished(target, null);
  }

  /**
   * A Job that its TTL removes may go while Kiln is not looking, so only one that was seen to go
   * unfinished is run again.
   */
  private boolean staysFinished(Target target, @Nullable Observed live) {
    JobPhase phase = phase(target, live);
    return target.id().isJob()
        && target.manifest().object().path("spec").has("ttlSecondsAfterFinished")
        && (phase == null || phase == JobPhase.COMPLETE || hasFailed(target, live));
  }

  private @Nullable JobPhase phase(Target target, @Nullable Observed live) {
    Observed last = live != null ? live : past.removedJobs().get(target.id());
    return last == null ? null : last.jobPhase();
  }

  private boolean hasFailed(Target target, @Nullable Observed live) {
    JobPhase phase = phase(target, live);
    return target.id().isJob()
        && (phase == null
            ? ledger.stamps().hasFailed(target.id())
            : phase == JobPhase.STOPPED
                && !target.manifest().object().at("/spec/suspend").asBoolean());
  }

  private void update(Target target, Sighting sighting, Sighting.Differs differs, boolean applied) {
    List<String> lost = differs.difference().lost();
    String owner = differs.provenance().belongsTo();
    String loss =
        owner == null
            ? (lost.isEmpty() ? null : "it would lose " + ObjectId.list(lost))
            : "it belongs to "
                + owner
                + (lost.isEmpty() ? "" : ", and would lose " + ObjectId.list(lost));
    Protection.Facts facts =
        facts(target, sighting, differs.provenance(), target.marks(Json.object()), loss);
    Action action =
        facts.owner() == Protection.Owner.NOBODY
            ? Action.ADOPT
            : differs.provenance().offered() ? Action.TAKE_OVER : Action.UPDATE;
    String why = Protection.judge(Protection.Intent.WRITE, facts).why();
    plan(
        new Change(
            target.id(),
            action,
            why,
            target,
            sighting,
            applied && action != Action.TAKE_OVER && needsNoConsent(why)),
        ready);
  }

  private void replace(Target target, Sighting sighting, Sighting.Frozen frozen, boolean applied) {
    ObjectId id = target.id();
    Protection.Facts facts = facts(target, sighting, frozen.provenance(), frozen.marks(), null);
    Protection.Verdict verdict = Protection.judge(Protection.Intent.REPLACE, facts);
    // What the deletion takes along is approved by itself, after the rest.
    String why =
        facts.owner() == Protection.Owner.NOBODY && !facts.marks().adopt() ? verdict.why() : "";
    var change =
        new Change(id, Action.REPLACE, why, target, sighting, applied && needsNoConsent(why));
    Failure failure =
        verdict.ruling() == Protection.Ruling.REFUSE
            ? target.complaint(Reason.APPLY_FAILED, frozen.message() + "; " + verdict.why(), true)
            : frozen.asNew();
    if (failure != null) {
      fail(change, failure, true);
    } else if (id.isJob()
        && Objects.requireNonNull(sighting.live()).jobPhase() == JobPhase.RUNNING
        && !isLeft(change)
        && mayRunOn(target)) {
      delays.add(
          id
              + ": it is still running, and is replaced once it has finished; delete it to go on now");
      awaited.add(id);
    } else {
      plan(change, ready);
    }
  }

  /** The run of an earlier release has a limit, or one that hangs would keep out its own fix. */
  private boolean mayRunOn(Target target) {
    if (!target.manifest().isEachRelease()) {
      return true;
    }
    Instant deadline = past.since(Past.Wait.EARLIER_RUN, now).plus(policy.timeout());
    timers = Waits.timing(Past.Wait.EARLIER_RUN, deadline, now);
    return now.isBefore(deadline);
  }

  /**
   * An object that someone put in the place of Kiln's is drift, until a correction would lose it.
   */
  private boolean needsNoConsent(String why) {
    return why.isEmpty() || policy.spec().drift() != KclSourceSpec.Drift.CORRECT;
  }

  private Protection.Facts facts(
      Target target,
      Sighting sighting,
      Sighting.Provenance provenance,
      Target.Marks marks,
      @Nullable String loss) {
    ObjectId id = target.id();
    Observed live = Objects.requireNonNull(sighting.live());
    boolean own = provenance.offered() || ledger.owns(policy.owner(), id, live);
    return new Protection.Facts(
        id,
        own ? Protection.Owner.THIS : Protection.Owner.NOBODY,
        live.paused(),
        marks,
        loss,
        null,
        null,
        null);
  }

  private void refused(
      Target target, Sighting sighting, Sighting.Refused refused, boolean applied) {
    List<ObjectId> prerequisites =
        Stages.prerequisites(target).stream().filter(desired::renders).toList();
    var change =
        new Change(
            target.id(), mostItMayDo(target, sighting, refused), "", target, sighting, applied);
    Instant settles =
        refused.cause() == Sighting.Cause.RIGHTS && now.isBefore(seen.rightsSettle())
            ? seen.rightsSettle()
            : prerequisites.isEmpty() ? Instant.MIN : past.prerequisiteWritten().plus(SETTLING);
    // The server of a webhook may be in an earlier wave.
    boolean notDue =
        refused.cause() == Sighting.Cause.OUTAGE
            && desired.waves().of(target.id()) > ledger.releases().waveOf(desired);
    if (notDue || prerequisites.stream().anyMatch(this::isAboutToChange)) {
      plan(change, deferred);
    } else if (now.isBefore(settles)) {
      plan(change, deferred);
      wakeAt = Collections.min(List.of(wakeAt, now.plus(RETRY)));
    } else {
      fail(change, refused.failure(), refused.cause() == Sighting.Cause.INVALID);
    }
  }

  private boolean isAboutToChange(ObjectId id) {
    Sighting sighting = seen.objects().get(id);
    return sighting != null
        && (sighting.finding() instanceof Sighting.Missing
            || sighting.finding() instanceof Sighting.Unchecked
            || sighting.finding() instanceof Sighting.Differs
            || sighting.finding() instanceof Sighting.Frozen);
  }

  /** A version that is not served yet, or a right that is not granted yet, can hide an object. */
  private Action mostItMayDo(Target target, Sighting sighting, Sighting.Refused refused) {
    if (sighting.live() == null && ledger.inventory().state(target.id()) != Inventory.State.OWNED) {
      return Action.CREATE;
    }
    Target.Marks marks = refused.marks();
    return marks != null
            && marks.recreate()
            && Protection.protection(target.id(), marks.prune()) == null
        ? Action.REPLACE
        : Action.UPDATE;
  }

  /**
   * Drift that cannot be corrected stays in view, and holds up no other object.
   *
   * @param provesDrift whether the refusal shows that the object has changed, and not just the
   *     rules
   */
  private void fail(Change change, Failure failure, boolean provesDrift) {
    if (!change.drift()) {
      failures.add(failure);
      return;
    }
    if (provesDrift) {
      left.add(change);
    }
    if (!provesDrift || !isLeft(change)) {
      uncorrectable.add(failure);
    }
    awaited.add(change.id());
  }

  private boolean isLeft(Change change) {
    return change.drift() && policy.spec().drift() != KclSourceSpec.Drift.CORRECT;
  }

  private void plan(Change change, List<Change> list) {
    Instant contestedUntil = past.contested().getOrDefault(change.id(), Instant.MIN);
    if (isLeft(change)) {
      left.add(change);
      awaited.add(change.id());
    } else if (change.drift() && now.isBefore(contestedUntil)) {
      left.add(change);
      wakeAt = Collections.min(List.of(wakeAt, contestedUntil));
    } else {
      list.add(change);
    }
  }
}
