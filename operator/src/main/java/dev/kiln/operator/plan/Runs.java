package dev.kiln.operator.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.health.Health;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.JobPhase;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * How far the objects that are made once for a release have come.
 *
 * <p>Each is recorded as intended before it is created. After a crash, the digest on the live
 * object tells whether that happened. If there is no object, it did not, unless the object's TTL
 * could have removed it by now.
 *
 * @param intendedAt when the objects that are {@link State#INTENDED} became so
 */
public record Runs(Map<ObjectId, State> states, int retries, @Nullable Instant intendedAt) {
  static final Runs NONE = new Runs(Map.of(), 0, null);

  /** The state of one object. One that has none has yet to be made. */
  public enum State {
    INTENDED,
    CREATED,
    SUCCEEDED,
    FAILED,
    /** It is gone, and no one saw how it ended. */
    LOST;

    private String key() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static Runs of(ReleaseLog.@Nullable Runs stored) {
    if (stored == null) {
      return NONE;
    }
    Map<ObjectId, State> states = new HashMap<>();
    for (State state : State.values()) {
      Inventory.decode(stored.objects().get(state.key()))
          .objects()
          .forEach(id -> states.put(id, state));
    }
    return new Runs(
        states,
        stored.retries(),
        stored.intendedAt() == null ? null : Instant.parse(stored.intendedAt()));
  }

  ReleaseLog.@Nullable Runs stored() {
    Map<String, String> objects = new TreeMap<>();
    for (State state : State.values()) {
      Optional.ofNullable(Inventory.of(in(state)).encode())
          .ifPresent(ids -> objects.put(state.key(), ids));
    }
    return equals(NONE)
        ? null
        : new ReleaseLog.Runs(objects, retries, intendedAt == null ? null : intendedAt.toString());
  }

  private List<ObjectId> in(State... wanted) {
    return states.keySet().stream()
        .filter(id -> Arrays.asList(wanted).contains(states.get(id)))
        .sorted()
        .toList();
  }

  /** Tells whether an object has had its run, and so is not made again. */
  public boolean hasRun(ObjectId id) {
    return states.getOrDefault(id, State.INTENDED) != State.INTENDED;
  }

  public boolean hasSucceeded(ObjectId id) {
    return states.get(id) == State.SUCCEEDED;
  }

  /** Returns the objects that a retry would run again. */
  public List<ObjectId> failed() {
    return in(State.FAILED, State.LOST);
  }

  boolean hasIntentions() {
    return states.containsValue(State.INTENDED);
  }

  /** Returns the health of an object that has had its run, and is gone. */
  Health healthWhenGone(ObjectId id) {
    return switch (states.getOrDefault(id, State.LOST)) {
      case SUCCEEDED -> Health.CURRENT;
      case FAILED -> Health.failed("it did not succeed, and was then removed");
      // A watch that is behind may yet tell how it ended.
      case INTENDED, CREATED, LOST ->
          Health.inProgress("it was removed before Kiln saw how it ended");
    };
  }

  Runs intending(List<ObjectId> ids, Instant now) {
    Map<ObjectId, State> next = new HashMap<>(states);
    ids.forEach(id -> next.put(id, State.INTENDED));
    return new Runs(next, retries, now);
  }

  /**
   * Returns the states that a new release starts with: what is made once is tried again only if it
   * failed.
   */
  Runs outlasting(Desired desired) {
    Map<ObjectId, State> kept = new HashMap<>();
    for (Target target : desired.eachRelease()) {
      if (target.manifest().isOnce()
          && hasRun(target.id())
          && states.get(target.id()) != State.FAILED) {
        kept.put(target.id(), states.get(target.id()));
      }
    }
    return new Runs(kept, 0, null);
  }

  Runs retrying() {
    Map<ObjectId, State> next = new HashMap<>(states);
    failed().forEach(next::remove);
    return failed().isEmpty() ? this : new Runs(next, retries + 1, intendedAt);
  }

  /** Returns the states with what has been seen since. */
  Runs after(Desired desired, Observation seen, Past past, Instant now) {
    Map<ObjectId, State> next = new HashMap<>(states);
    for (Target target : desired.eachRelease()) {
      Sighting sighting = seen.objects().get(target.id());
      if (sighting != null && !desired.skips(target)) {
        next.compute(target.id(), (_, _) -> next(target, sighting, seen, past, now));
      }
    }
    return new Runs(next, retries, next.containsValue(State.INTENDED) ? intendedAt : null);
  }

  private @Nullable State next(
      Target target, Sighting sighting, Observation seen, Past past, Instant now) {
    ObjectId id = target.id();
    State state = states.get(id);
    Observed live = sighting.live();
    Observed last = live != null ? live : past.removedJobs().get(id);
    if (target.manifest().isOnce() && state == State.SUCCEEDED) {
      return state;
    } else if (sighting.finding() instanceof Sighting.Refused) {
      return hasRun(id) ? state : null;
    } else if (!hasRun(id)) {
      if (last == null || !last.digest().equals(target.manifest().digest())) {
        return state != null && live == null && mayHaveExpired(target, now) ? State.LOST : null;
      }
      state = State.CREATED;
    }
    if (live != null && !live.terminating()) {
      return whileLive(id, live, state, seen.health());
    } else if (state == State.SUCCEEDED || state == State.FAILED) {
      return state;
    } else if (last == null
        || !id.isJob()
        || !(target.manifest().isOnce() || target.manifest().isOfSameRelease(last.digest()))) {
      return State.LOST;
    }
    return last.jobPhase() == JobPhase.COMPLETE ? State.SUCCEEDED : State.FAILED;
  }

  private static @Nullable State whileLive(
      ObjectId id, Observed live, @Nullable State state, @Nullable Map<ObjectId, Health> health) {
    if (id.isJob() && live.jobPhase() == JobPhase.COMPLETE) {
      return State.SUCCEEDED;
    } else if (health == null || live.paused()) {
      return state;
    }
    // The health of a kind that has no status is not read.
    return switch (health.getOrDefault(id, Health.CURRENT).state()) {
      case CURRENT -> State.SUCCEEDED;
      case FAILED -> State.FAILED;
      case IN_PROGRESS, WAITING -> state == State.SUCCEEDED ? state : State.CREATED;
    };
  }

  private boolean mayHaveExpired(Target target, Instant now) {
    JsonNode ttl = target.manifest().object().at("/spec/ttlSecondsAfterFinished");
    return ttl.isNumber()
        && intendedAt != null
        && !now.isBefore(intendedAt.plusSeconds(ttl.asInt()));
  }
}
