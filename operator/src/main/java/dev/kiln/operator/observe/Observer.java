package dev.kiln.operator.observe;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.operator.cluster.Account;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.WatchState;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Observation;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.Runs;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.plan.Stages;
import dev.kiln.operator.plan.Target;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds out how a source's objects are, with as few requests as its watches and its baseline allow.
 */
public final class Observer {
  /** How closely to look. */
  public enum Depth {
    /** Values may differ where ownership does not, as that is the work of a mutating webhook. */
    USUAL,

    /** Any value that differs counts. */
    THOROUGH,

    /** The same, and each object is kept as it is and as it would be. */
    DIFF
  }

  private final Cluster cluster;
  private final Discovery discovery;

  private final Function<ObjectId, WatchState> watches;

  public Observer(Cluster cluster, Discovery discovery, Function<ObjectId, WatchState> watches) {
    this.cluster = cluster;
    this.discovery = discovery;
    this.watches = watches;
  }

  /** Returns what is known without a request. */
  public Observation recall(Desired desired, Ledger ledger, Policy policy, Baseline baseline) {
    Map<ObjectId, Sighting> known = new HashMap<>();
    Runs runs = ledger.releases().runsOf(desired);
    for (Target target : desired.targets().values()) {
      ObjectId id = target.id();
      WatchState watch = watches.apply(id);
      Observed live = watch.known(id);
      Sighting sighting =
          ledger.inventory().holds(id) ? baseline.recall(target, watch, policy.owner()) : null;
      if (runs.hasSucceeded(id)) {
        sighting = new Sighting(live, new Sighting.NotCompared(false));
      } else if (sighting == null
          && !target.manifest().isEachRelease()
          && policy.spec().drift() == KclSourceSpec.Drift.IGNORE
          && (live == null || live.owner().equals(policy.owner()))
          && ledger.hasApplied(desired, target, live)) {
        sighting = new Sighting(live, new Sighting.NotCompared(false));
      }
      if (sighting != null) {
        known.put(id, sighting);
      }
    }
    // A deletion demands this version, so a watch that is behind does no harm. Anything else is
    // read.
    for (ObjectId id : ledger.dropped(desired)) {
      Observed live = watches.apply(id).known(id);
      if (live != null && live.owner().equals(policy.owner()) && !live.terminating()) {
        known.put(id, new Sighting(live, new Sighting.NotCompared(false)));
      }
    }
    return new Observation(known, Instant.MIN, null, null);
  }

  /**
   * Adds the objects that an observation lacks.
   *
   * @param targets the rendered objects to look at
   */
  public Observation observe(
      Account account,
      Owners owners,
      Desired desired,
      Collection<Target> targets,
      Ledger ledger,
      Observation known,
      Depth depth) {
    Map<ObjectId, Sighting> seen = new HashMap<>(known.objects());
    Runs runs = ledger.releases().runsOf(desired);
    var inspector =
        new Inspector(
            account, discovery, owners, id -> ledger.approval().allowsSeizing(desired, id), depth);
    // An object cannot be checked while its Namespace or CRD is missing, so those come first.
    for (boolean containers : List.of(true, false)) {
      List<Target> unseen =
          targets.stream()
              .filter(target ->
                  target.id().isContainer() == containers && !seen.containsKey(target.id()))
              .toList();
      List<Sighting> found =
          cluster.inParallel(
              unseen,
              target ->
                  Stages.containers(target).stream().map(seen::get).anyMatch(Observer::isMissing)
                      ? new Sighting(null, new Sighting.Unchecked())
                      : runs.hasRun(target.id())
                          ? inspector.look(target)
                          : inspector.inspect(target, ledger, mayExist(target.id(), ledger)));
      for (int i = 0; i < unseen.size(); i++) {
        seen.put(unseen.get(i).id(), found.get(i));
      }
    }
    List<ObjectId> dropped =
        ledger.dropped(desired).stream().filter(id -> !seen.containsKey(id)).toList();
    List<Sighting> found = cluster.inParallel(dropped, id -> read(account, id, depth));
    for (int i = 0; i < dropped.size(); i++) {
      seen.put(dropped.get(i), found.get(i));
    }
    return new Observation(seen, account.rightsSettle(), known.health(), known.dependents());
  }

  private static boolean isMissing(@Nullable Sighting container) {
    return container != null && container.finding() instanceof Sighting.Missing;
  }

  /** A guess saves a request either way: a new object needs no read, and an old one no creation. */
  private boolean mayExist(ObjectId id, Ledger ledger) {
    return ledger.inventory().holds(id)
        || !(watches.apply(id) instanceof WatchState.Current current)
        || current.get(id) != null;
  }

  private Sighting read(Account account, ObjectId id, Depth depth) {
    try {
      ObjectNode live =
          discovery
              .atServedVersion(id, resource -> account.server().get(resource.path(id)))
              .flatMap(found -> found)
              .orElse(null);
      return new Sighting(
          live == null ? null : Observed.of(live),
          new Sighting.NotCompared(false),
          List.of(),
          depth == Depth.DIFF ? new Sighting.Bodies(live, null) : null);
    } catch (ApiException e) {
      return new Sighting(null, Refusals.of(id, e));
    }
  }
}
