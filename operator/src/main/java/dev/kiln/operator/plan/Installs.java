package dev.kiln.operator.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.engine.host.HelmHook;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.JobPhase;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Tells the first install of a chart from an upgrade or a takeover, as its hooks need. */
final class Installs {
  private Installs() {}

  /**
   * Returns how far the runs have come. Before a release begins, when every object has been seen
   * and none written, this settles which of those that are made once need not be.
   */
  static Runs runs(Desired desired, Observation seen, Ledger ledger) {
    Runs runs = ledger.releases().runsOf(desired);
    if (desired.purpose() != Desired.Purpose.APPLY || ledger.releases().hasBegun(desired)) {
      return runs;
    }
    Map<ObjectId, Runs.State> states = new HashMap<>(runs.states());
    for (Target target : desired.eachRelease()) {
      ObjectId id = target.id();
      if (!target.manifest().isOnce() || !seen.objects().containsKey(id) || runs.hasSucceeded(id)) {
        continue;
      }
      Observed live = seen.of(id).live();
      JobPhase phase = live != null && id.isJob() ? live.jobPhase() : null;
      // Only an object that was once applied as an ordinary one has a stamp.
      boolean wasOrdinary =
          ledger.stamps().has(id) && !ledger.stamps().hasFailed(id) && phase != JobPhase.STOPPED;
      if (phase == JobPhase.COMPLETE
          || wasOrdinary
          || isPast(target, desired, seen, ledger.inventory())) {
        states.put(id, Runs.State.SUCCEEDED);
      } else if (phase == JobPhase.STOPPED) {
        states.remove(id);
      }
    }
    return new Runs(states, runs.retries(), runs.intendedAt());
  }

  /** Tells whether an install hook comes too late, as its chart's objects were there before. */
  private static boolean isPast(
      Target once, Desired desired, Observation seen, Inventory inventory) {
    if (inventory.holds(once.id())) {
      return false;
    }
    ObjectNode object = once.manifest().object();
    String listed = Json.annotation(object, HelmHook.UNLESS_EXISTS);
    if (listed == null && Json.annotation(object, HelmHook.HOOK) == null) {
      return false;
    }
    List<String> names = List.of(Objects.requireNonNullElse(listed, "").split("\\s*,\\s*", -1));
    List<ObjectId> others =
        desired.targets().values().stream()
            .filter(target ->
                !target.manifest().isEachRelease()
                    && target.id().namespace().equals(once.id().namespace()))
            .map(Target::id)
            .filter(id -> seen.objects().containsKey(id) && seen.of(id).live() != null)
            .toList();
    boolean known = desired.targets().keySet().stream().anyMatch(id -> names.contains(name(id)));
    // Where it is not known which objects are the chart's, those that the source had say nothing.
    return others.stream()
        .anyMatch(id ->
            known
                ? names.contains(name(id)) && inventory.state(id) != Inventory.State.ADDED
                : !inventory.holds(id));
  }

  private static String name(ObjectId id) {
    return id.kind() + "/" + id.name();
  }

  /** Returns an object's wave, which for a hook may be a later one until it has been installed. */
  static int wave(Target target, Inventory inventory) {
    int usual = target.manifest().wave();
    if (usual >= 0
        || !target.manifest().isEachRelease()
        || inventory.state(target.id()) == Inventory.State.OWNED) {
      return usual;
    }
    ObjectNode object = target.manifest().object();
    return HelmHook.of(
            target.manifest().apiVersion(),
            target.id().kind(),
            name -> Json.annotation(object, name))
        .map(hook -> hook.firstWave(usual))
        .orElse(usual);
  }
}
