package dev.kiln.operator.observe;

import dev.kiln.crds.KclSourceSpec;
import dev.kiln.operator.cluster.WatchState;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Observation;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.Proofs;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.plan.Target;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What was last seen of one source's objects, for as long as a watch shows that it still holds. */
public final class Baseline {
  /** A sighting of an object, under a manifest's digest. */
  private record Note(String digest, Sighting sighting) {}

  private final Map<ObjectId, Note> notes = new HashMap<>();

  /** What an earlier process proved, of the objects that this one has neither seen nor written. */
  private Proofs inherited = Proofs.NONE;

  public void inherit(Proofs proofs) {
    inherited = proofs;
  }

  public Proofs inherited() {
    return inherited;
  }

  /** Returns the last sighting of an object, if neither it nor its manifest has changed since. */
  @Nullable Sighting recall(Target target, WatchState watch, String owner) {
    Note note = notes.get(target.id());
    if (note == null) {
      return inherited.sighting(target, watch.known(target.id()), owner).orElse(null);
    }
    if (!note.digest().equals(target.manifest().digest())
        || !(watch instanceof WatchState.Current current)) {
      return null;
    }
    Sighting then = note.sighting();
    Observed before = then.live();
    Observed now = current.get(target.id());
    if (before == null || now == null) {
      return before == null && now == null ? then : null;
    }
    boolean same =
        isSettled(then)
            ? before.fingerprint() == now.fingerprint()
            : before.version().equals(now.version());
    return same ? new Sighting(now, then.finding(), then.warnings(), null) : null;
  }

  /** Tells whether any change that matters to an object changes its fingerprint. */
  private static boolean isSettled(Sighting sighting) {
    return sighting.finding().equals(new Sighting.Same(false))
        || sighting.finding().equals(new Sighting.NotCompared(false));
  }

  /**
   * Keeps the sightings that call for no write. Any other is made again in each pass, so that a
   * write always follows a fresh dry run.
   */
  public void remember(Desired desired, Observation seen, Ledger ledger, Policy policy) {
    boolean leavesDrift = policy.spec().drift() != KclSourceSpec.Drift.CORRECT;
    seen.objects()
        .forEach((id, sighting) -> {
          Target target = desired.targets().get(id);
          if (target == null) {
            return;
          }
          Observed live = sighting.live();
          boolean keep =
              switch (sighting.finding()) {
                case Sighting.Same _ -> true;
                case Sighting.NotCompared(boolean marksOwed) ->
                    !marksOwed && live != null && live.owner().equals(policy.owner());
                case Sighting.Missing _, Sighting.Differs _ ->
                    leavesDrift && ledger.hasApplied(desired, target, live);
                default -> false;
              };
          if (keep) {
            notes.put(id, new Note(target.manifest().digest(), sighting));
          } else if (notes.containsKey(id)
              && notes.get(id).digest().equals(target.manifest().digest())) {
            notes.remove(id);
          }
        });
    notes.keySet().removeIf(id -> !ledger.inventory().holds(id));
    inherited = inherited.without(seen.objects().keySet());
  }

  /** Forgets objects that are about to be written, as a write may fail halfway. */
  public void forget(Collection<ObjectId> ids) {
    ids.forEach(notes::remove);
    inherited = inherited.without(ids);
  }

  /** Forgets what depends on how drift is handled, or on a resource version. */
  public void forgetUnsettled() {
    inherited = Proofs.NONE;
    notes.values().removeIf(note -> !note.sighting().finding().equals(new Sighting.Same(false)));
  }

  public void clear() {
    notes.clear();
    inherited = Proofs.NONE;
  }
}
