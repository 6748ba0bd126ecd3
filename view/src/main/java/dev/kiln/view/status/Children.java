package dev.kiln.view.status;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.observe.Owners;
import dev.kiln.view.cluster.Connection;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Reads the KclSources that other KclSources render. */
public final class Children {
  private final Connection connection;
  private final Consumer<String> warnings;
  private final Map<String, Optional<KclSource>> known = new HashMap<>();

  /** Takes the sources that have been read already. */
  public Children(Connection connection, Consumer<String> warnings, List<KclSource> read) {
    this.connection = connection;
    this.warnings = warnings;
    read.forEach(source -> known.put(source.key(), Optional.of(source)));
  }

  /** Returns a source, or nothing if it is gone or the user may not read it. */
  Optional<KclSource> find(ObjectId id) {
    return known.computeIfAbsent(
        id.key(),
        key -> {
          try {
            return Owners.find(connection.server(), key).map(KclSource::of);
          } catch (ApiException e) {
            if (!e.is(Refusal.Forbidden.class)) {
              throw e;
            }
            warnings.accept("the objects of " + id + " are left out: " + e.getMessage());
            return Optional.empty();
          }
        });
  }

  /** Returns the sources below one, at any depth, that are not Ready. */
  public List<SourceSummary> notReady(KclSource root) {
    List<SourceSummary> found = new ArrayList<>();
    Set<String> seen = new HashSet<>(Set.of(root.key()));
    for (Deque<KclSource> left = new ArrayDeque<>(List.of(root)); !left.isEmpty(); ) {
      KclSource parent = left.remove();
      for (ObjectId id : Directory.inventory(parent).objects()) {
        if (id.isSource() && parent.getSpec().kubeConfig() == null && seen.add(id.key())) {
          find(id)
              .ifPresent(child -> {
                left.add(child);
                if (!Conditions.ready(child).holds()) {
                  found.add(SourceSummary.of(child));
                }
              });
        }
      }
    }
    return found;
  }
}
