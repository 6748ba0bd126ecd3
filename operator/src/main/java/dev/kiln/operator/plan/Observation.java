package dev.kiln.operator.plan;

import dev.kiln.operator.health.Health;
import dev.kiln.operator.manifest.ObjectId;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What was seen of a source's objects. Health and dependents cost many requests, so they are null
 * until a {@link ChangeSet} needs them.
 *
 * @param rightsSettle until then a new binding of the source's account may not count yet
 * @param dependents what the deletion of an object would take along that must not be lost
 */
public record Observation(
    Map<ObjectId, Sighting> objects,
    Instant rightsSettle,
    @Nullable Map<ObjectId, Health> health,
    @Nullable Map<ObjectId, List<ObjectId>> dependents) {

  public static final Observation NONE = new Observation(Map.of(), Instant.MIN, null, null);

  public Sighting of(ObjectId id) {
    return Objects.requireNonNull(objects.get(id), "an object was not observed");
  }

  public Observation withHealth(Map<ObjectId, Health> found) {
    return new Observation(objects, rightsSettle, found, dependents);
  }

  public Observation withDependents(Map<ObjectId, List<ObjectId>> found) {
    Map<ObjectId, List<ObjectId>> all = new HashMap<>(dependents == null ? Map.of() : dependents);
    all.putAll(found);
    return new Observation(objects, rightsSettle, health, all);
  }

  /**
   * Returns what still holds when a wave is reached. Those before it may have changed any verdict.
   */
  public Observation atWave(Waves waves, int wave) {
    Map<ObjectId, Sighting> kept = new HashMap<>(objects);
    kept.entrySet()
        .removeIf(entry ->
            waves.of(entry.getKey()) >= wave
                && !(entry.getValue().finding() instanceof Sighting.Same));
    return new Observation(kept, rightsSettle, null, dependents);
  }

  /** Returns what still holds after some changes. What they may have affected is left out. */
  public Observation after(Progress progress) {
    Map<ObjectId, Sighting> kept = new HashMap<>(objects);
    kept.values().removeIf(seen -> seen.finding() instanceof Sighting.Unchecked);
    for (Progress.Attempt attempt : progress.attempts()) {
      kept.compute(attempt.change().id(), (_, _) -> attempt.result());
    }
    return new Observation(kept, rightsSettle, health, dependents);
  }
}
