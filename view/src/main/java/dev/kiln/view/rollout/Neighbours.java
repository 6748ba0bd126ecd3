package dev.kiln.view.rollout;

import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.Rights;
import dev.kiln.view.fleet.Listing;
import dev.kiln.view.status.SourceSummary;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the sources around one: in a list that is at hand, and else by a request. */
public final class Neighbours {
  private final Connection connection;
  private final Listing listing;
  private final Map<String, Neighbour> known = new HashMap<>();

  /**
   * A source that another one names.
   *
   * @param source null if it cannot be read
   * @param gap why not, or empty
   */
  public record Neighbour(
      String namespace, String name, @Nullable SourceSummary source, String gap) {
    static Neighbour of(SourceSummary source) {
      return new Neighbour(source.namespace(), source.name(), source, "");
    }

    List<String> dependsOn() {
      return source == null ? List.of() : source.dependsOn();
    }
  }

  public Neighbours(Connection connection, Listing listing) {
    this.connection = connection;
    this.listing = listing;
    listing.sources().forEach(source -> known.put(source.key(), Neighbour.of(source)));
  }

  /** Takes {@code namespace/name}. */
  Neighbour find(String key) {
    return known.computeIfAbsent(
        key, _ -> read(key.substring(0, key.indexOf('/')), key.substring(key.indexOf('/') + 1)));
  }

  private Neighbour read(String namespace, String name) {
    return Rights.ifAllowed(() ->
            connection
                .find(namespace, name)
                .map(source -> Neighbour.of(SourceSummary.of(source)))
                .orElse(new Neighbour(namespace, name, null, "It does not exist.")))
        .orElse(new Neighbour(namespace, name, null, "You may not read it."));
  }

  /** Returns for each source those that name it in {@code dependsOn}. */
  Map<String, List<String>> dependents() {
    Map<String, List<String>> dependents = new HashMap<>();
    for (SourceSummary source : listing.sources()) {
      source
          .dependsOn()
          .forEach(
              key -> dependents.computeIfAbsent(key, _ -> new ArrayList<>()).add(source.key()));
    }
    return dependents;
  }
}
