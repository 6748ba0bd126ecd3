package dev.kiln.view.rollout;

import dev.kiln.view.rollout.Neighbours.Neighbour;
import dev.kiln.view.status.SourceSummary;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * The sources that {@code dependsOn} puts before and after one, at any distance.
 *
 * @param steps in the order of a rollout, with the source itself among them; none if it is alone
 */
public record Chain(List<List<Neighbour>> steps) {
  public static Chain of(SourceSummary source, Neighbours neighbours) {
    Map<String, List<String>> dependents = neighbours.dependents();
    Set<String> keys = new TreeSet<>();
    keys.addAll(reach(source.key(), key -> neighbours.find(key).dependsOn()));
    keys.addAll(reach(source.key(), key -> dependents.getOrDefault(key, List.of())));
    return new Chain(
        keys.size() == 1
            ? List.of()
            : Steps.of(keys, key -> neighbours.find(key).dependsOn()).stream()
                .map(step -> step.stream().map(neighbours::find).toList())
                .toList());
  }

  private static Set<String> reach(String start, Function<String, List<String>> next) {
    Set<String> found = new HashSet<>(Set.of(start));
    for (Deque<String> left = new ArrayDeque<>(found); !left.isEmpty(); ) {
      next.apply(left.remove()).stream().filter(found::add).forEach(left::add);
    }
    return found;
  }
}
