package dev.kiln.view.rollout;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Sorts things into steps, each thing after all that it needs. */
final class Steps {
  private Steps() {}

  /**
   * Needs that are not among the things do not count. A cycle, and all after it, is one last step.
   */
  static <T> List<List<T>> of(Collection<T> things, Function<T, List<T>> needs) {
    List<List<T>> steps = new ArrayList<>();
    for (Set<T> left = new LinkedHashSet<>(things); !left.isEmpty(); ) {
      List<T> free =
          left.stream()
              .filter(thing -> needs.apply(thing).stream().noneMatch(left::contains))
              .toList();
      steps.add(free.isEmpty() ? List.copyOf(left) : free);
      steps.getLast().forEach(left::remove);
    }
    return steps;
  }
}
