package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of the objects that a source no longer renders.
 *
 * @param changes the deletions, releases and handovers, in the inventory's order
 * @param forgotten those that are gone, or are not the source's
 * @param lingering those that still wait for finalizers, and are custom resources or of a later
 *     wave than others
 * @param refused those that could not be read, deleted or released
 */
record Removals(
    List<Change> changes,
    List<ObjectId> forgotten,
    List<ObjectId> paused,
    Map<ObjectId, Observed> lingering,
    Map<ObjectId, Sighting.Refused> refused) {

  static Removals of(
      Desired desired, Observation seen, Ledger ledger, Claims claims, Policy policy) {
    var removals =
        new Removals(
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            new TreeMap<>(),
            new TreeMap<>());
    List<ObjectId> dropped = ledger.dropped(desired);
    // A Namespace or CRD comes second, as its fate follows that of its contents.
    for (ObjectId id : dropped) {
      if (!id.isContainer()) {
        removals.add(id, seen, claims, policy, null);
      }
    }
    for (ObjectId id : dropped) {
      if (id.isContainer()) {
        removals.addContainer(id, desired, seen, claims, policy);
      }
    }
    removals.changes.sort(Comparator.comparing(Change::id));
    int firstWave =
        removals.deletions().stream()
            .mapToInt(change -> Objects.requireNonNull(change.seen().live()).wave())
            .min()
            .orElse(Waves.ALL);
    for (var entry : Map.copyOf(removals.lingering).entrySet()) {
      if (!entry.getKey().isCustom() && entry.getValue().wave() <= firstWave) {
        removals.lingering.remove(entry.getKey());
        removals.forgotten.add(entry.getKey());
      }
    }
    return removals;
  }

  private void addContainer(
      ObjectId id, Desired desired, Observation seen, Claims claims, Policy policy) {
    Stream<ObjectId> staying =
        Stream.concat(
            paused.stream(),
            changes.stream().filter(change -> change.action() != Action.DELETE).map(Change::id));
    String neededBy =
        desired.targets().values().stream()
                .anyMatch(target -> Stages.containers(target).contains(id))
            ? "rendered objects still need it"
            : staying
                .filter(inside -> Stages.mayContain(id, inside))
                .findFirst()
                .map(inside -> "it would take " + inside + " along")
                .orElse(null);
    add(id, seen, claims, policy, neededBy);
    // A content that could not be read may be protected.
    if (neededBy == null
        && !changes.isEmpty()
        && changes.getLast().id().equals(id)
        && changes.getLast().action() == Action.DELETE) {
      refused.entrySet().stream()
          .filter(unread -> Stages.mayContain(id, unread.getKey()))
          .findFirst()
          .ifPresent(unread -> refused.put(changes.removeLast().id(), unread.getValue()));
    }
  }

  private void add(
      ObjectId id, Observation seen, Claims claims, Policy policy, @Nullable String neededBy) {
    Sighting sighting = seen.of(id);
    Observed live = sighting.live();
    if (sighting.finding() instanceof Sighting.Refused refusal) {
      refused.put(id, refusal);
      return;
    } else if (live == null) {
      forgotten.add(id);
      return;
    }
    var facts =
        new Protection.Facts(
            id,
            live.owner().equals(policy.owner()) ? Protection.Owner.THIS : Protection.Owner.NOBODY,
            live.paused(),
            new Target.Marks(live.prune(), false, false),
            null,
            policy.keepsObjects(),
            neededBy,
            Protection.takesAlong(seen, id));
    Protection.Verdict verdict = Protection.judge(Protection.Intent.DELETE, facts);
    Optional<String> claimant = claims.claimant(id);
    if (verdict.ruling() == Protection.Ruling.FORGET) {
      forgotten.add(id);
    } else if (live.terminating()) {
      lingering.put(id, live);
    } else if (verdict.ruling() == Protection.Ruling.LEAVE) {
      paused.add(id);
    } else if (claimant.isPresent()) {
      changes.add(Change.removal(id, Action.HAND_OVER, claimant.get(), sighting));
    } else {
      // No one can approve anything for a source that is gone, so its deletion leaves the object.
      boolean stays =
          verdict.ruling() == Protection.Ruling.RELEASE
              || (verdict.ruling() == Protection.Ruling.ASK && policy.deletedAt() != null);
      changes.add(
          Change.removal(id, stays ? Action.RELEASE : Action.DELETE, verdict.why(), sighting));
    }
  }

  List<Change> deletions() {
    return Change.only(Action.DELETE, changes);
  }

  List<Change> handovers() {
    return Change.only(Action.HAND_OVER, changes);
  }

  /** Returns the deletions and the releases. */
  List<Change> requests() {
    return changes.stream().filter(change -> change.action() != Action.HAND_OVER).toList();
  }
}
