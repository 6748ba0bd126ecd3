package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * The order in which a render's objects are applied.
 *
 * @param numbers the waves that have objects, of which there is at least one
 * @param objects the wave of each object, or nothing if all have the same
 * @param firstUnplaced the first wave that cannot do without a kind which the cluster lacks
 */
public record Waves(
    NavigableSet<Integer> numbers, Map<ObjectId, Integer> objects, int firstUnplaced) {
  /** Stands for the last wave of any render. */
  public static final int ALL = Integer.MAX_VALUE;

  public static final Waves SINGLE = of(List.of(), List.of());

  /**
   * Reads the annotations. What the API server needs to admit an object, such as its Namespace,
   * comes no later than that object, which could else never be applied.
   */
  public static Waves of(Collection<Target> targets, List<Manifest> unplaced) {
    NavigableSet<Integer> numbers = new TreeSet<>();
    Stream.concat(targets.stream().map(Target::manifest), unplaced.stream())
        .forEach(manifest -> numbers.add(manifest.wave()));
    if (numbers.size() <= 1) {
      return new Waves(new TreeSet<>(Set.of(0)), Map.of(), Integer.MIN_VALUE);
    }
    Map<ObjectId, Integer> objects = new HashMap<>();
    targets.forEach(target -> objects.put(target.id(), target.manifest().wave()));
    for (Target target : targets) {
      for (ObjectId needed : Stages.prerequisites(target)) {
        objects.computeIfPresent(needed, (_, wave) -> Math.min(wave, target.manifest().wave()));
      }
    }
    // An earlier wave may install a custom kind. It cannot mend the spelling of a built-in one.
    int firstUnplaced =
        unplaced.stream()
            .mapToInt(manifest -> manifest.id().isCustom() ? manifest.wave() : Integer.MIN_VALUE)
            .min()
            .orElse(ALL);
    return new Waves(numbers, objects, firstUnplaced);
  }

  /** Returns these waves with some objects in others than they name. */
  Waves moving(List<Target> targets, ToIntFunction<Target> wave) {
    NavigableSet<Integer> all = new TreeSet<>(numbers);
    Map<ObjectId, Integer> moved = new HashMap<>(objects);
    for (Target target : targets) {
      int other = wave.applyAsInt(target);
      if (areSeveral() && other != target.manifest().wave()) {
        all.add(other);
        moved.put(target.id(), other);
      }
    }
    return new Waves(all, moved, firstUnplaced);
  }

  public int of(ObjectId id) {
    return objects.getOrDefault(id, numbers.first());
  }

  boolean areSeveral() {
    return numbers.size() > 1;
  }
}
