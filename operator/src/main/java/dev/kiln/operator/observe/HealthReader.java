package dev.kiln.operator.observe;

import dev.kiln.operator.cluster.Account;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.health.Health;
import dev.kiln.operator.health.HealthRules;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.plan.Observation;
import dev.kiln.operator.plan.Proofs;
import dev.kiln.operator.plan.Target;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/** Reads the health of one source's objects. An object is read only after it has changed. */
public final class HealthReader {
  private record Verdict(String version, Health health) {}

  private final HealthRules rules;
  private final Map<ObjectId, Verdict> verdicts = new HashMap<>();

  public HealthReader(HealthRules rules) {
    this.rules = rules;
  }

  /** Returns the health of those objects that can be unhealthy. */
  public Map<ObjectId, Health> read(
      Cluster cluster,
      Account account,
      Watches watches,
      List<Target> targets,
      Observation seen,
      Proofs inherited) {
    List<Target> judged = targets.stream().filter(target -> !rules.isTrivial(target.id())).toList();
    for (Target target : judged) {
      Observed live = seen.of(target.id()).live();
      if (live != null && inherited.showHealthy(target.id(), live)) {
        verdicts.putIfAbsent(target.id(), new Verdict(live.version(), Health.CURRENT));
      }
    }
    List<Target> changed =
        judged.stream().filter(target -> hasChanged(target.id(), watches, seen)).toList();
    List<Verdict> found = cluster.inParallel(changed, target -> read(account, target));
    for (int i = 0; i < changed.size(); i++) {
      verdicts.put(changed.get(i).id(), found.get(i));
    }
    Map<ObjectId, Health> health = new HashMap<>();
    judged.forEach(target ->
        health.put(target.id(), Objects.requireNonNull(verdicts.get(target.id())).health()));
    verdicts.keySet().retainAll(health.keySet());
    return health;
  }

  /** Returns the version at which each object was last found healthy. */
  public Map<ObjectId, String> healthyAt() {
    return verdicts.entrySet().stream()
        .filter(entry -> entry.getValue().health().state() == Health.State.CURRENT)
        .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().version()));
  }

  /** The watch may not have seen this pass's own write yet, so the sighting has to agree too. */
  private boolean hasChanged(ObjectId id, Watches watches, Observation seen) {
    Verdict verdict = verdicts.get(id);
    Observed live = seen.of(id).live();
    return verdict == null
        || !watches.version(id).equals(Optional.of(verdict.version()))
        || !verdict.version().equals(live == null ? "" : live.version());
  }

  private Verdict read(Account account, Target target) {
    return account
        .server()
        .get(target.path())
        .map(object ->
            new Verdict(Json.metadata(object, "resourceVersion"), rules.judge(target.id(), object)))
        .orElseGet(() -> new Verdict("", Health.inProgress("it does not exist")));
  }
}
