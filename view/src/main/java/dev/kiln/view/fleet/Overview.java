package dev.kiln.view.fleet;

import dev.kiln.view.status.SourceState;
import dev.kiln.view.status.SourceSummary;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One page of the sources that pass a filter, the troubled ones first.
 *
 * @param filter as it was asked for, but with a page that exists
 * @param matching how many sources pass it
 * @param states how many would pass it with each state, for the states that occur or are asked for
 * @param namespaces those that the filter can choose from
 * @param clusters the same for clusters
 */
public record Overview(
    Listing all,
    Filter filter,
    List<SourceSummary> rows,
    int matching,
    Map<SourceState, Integer> states,
    List<String> namespaces,
    List<String> clusters) {
  public static final int PAGE_SIZE = 100;

  private static final Comparator<SourceSummary> ORDER =
      Comparator.comparing(SourceSummary::state)
          .thenComparing(SourceSummary::namespace)
          .thenComparing(SourceSummary::name);

  public static Overview of(Listing all, Filter filter) {
    List<SourceSummary> found = all.sources().stream().filter(filter.ignoringState()).toList();
    Map<SourceState, Integer> states = new EnumMap<>(SourceState.class);
    found.forEach(source -> states.merge(source.state(), 1, Integer::sum));
    if (filter.state() != null) {
      states.putIfAbsent(filter.state(), 0);
    }
    List<SourceSummary> matching =
        found.stream()
            .filter(source -> filter.state() == null || source.state() == filter.state())
            .sorted(ORDER)
            .toList();
    int page = Math.clamp(filter.page(), 1, pages(matching.size()));
    return new Overview(
        all,
        filter.withPage(page),
        matching.subList((page - 1) * PAGE_SIZE, Math.min(matching.size(), page * PAGE_SIZE)),
        matching.size(),
        states,
        choices(all, SourceSummary::namespace, filter.namespace()),
        choices(all, SourceSummary::cluster, filter.cluster()));
  }

  public int pages() {
    return pages(matching);
  }

  private static int pages(int sources) {
    return Math.max(1, Math.ceilDiv(sources, PAGE_SIZE));
  }

  private static List<String> choices(
      Listing all, Function<SourceSummary, String> of, String chosen) {
    return Stream.concat(all.sources().stream().map(of), Stream.of(chosen))
        .filter(choice -> !choice.isEmpty())
        .distinct()
        .sorted()
        .toList();
  }
}
