package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Source;
import dev.kiln.operator.apply.Owners;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.PrunePolicy;
import dev.kiln.operator.render.Remotes;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.IndexerResourceCache;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The other KclSources of the watched namespaces, whichever shard they are in. */
final class OtherSources {
  private static final String WANTED = "wanted";
  private static final String REPOSITORY = "repository";

  /** A source records what it waited for as added, just before it takes it over. */
  private static final Set<Inventory.State> CLAIMS =
      Set.of(Inventory.State.WANTED, Inventory.State.ADDED);

  private final IndexerResourceCache<KclSource> cache;
  private final ControllerServices services;

  OtherSources(IndexerResourceCache<KclSource> cache, ControllerServices services) {
    this.cache = cache;
    this.services = services;
    cache.addIndexer(
        WANTED,
        source ->
            inventory(source).entries().entrySet().stream()
                .filter(entry -> CLAIMS.contains(entry.getValue()))
                .map(entry -> indexKey(entry.getKey()))
                .toList());
    cache.addIndexer(REPOSITORY, source -> repository(source).stream().toList());
  }

  /** Returns what one edit can change for several sources at once: a repository or a ConfigMap. */
  static Optional<String> repository(KclSource source) {
    Source from = source.getSpec().source();
    Source.ConfigMap configMap = from.configMap();
    return configMap == null
        ? Remotes.repository(from)
        : Optional.of("ConfigMap " + source.getMetadata().getNamespace() + "/" + configMap.name());
  }

  private static Inventory inventory(KclSource source) {
    try {
      return Inventory.decode(source.statusOrEmpty().inventory());
    } catch (FailureException e) {
      return Inventory.EMPTY;
    }
  }

  private static String indexKey(ObjectId id) {
    return id.group() + "/" + id;
  }

  Optional<KclSource> find(String namespace, String name) {
    Set<String> watched = services.settings.namespaces();
    return watched.isEmpty() || watched.contains(namespace)
        ? cache.get(new ResourceID(name, namespace))
        : Owners.find(services.operator, namespace + "/" + name).map(KclSource::of);
  }

  /** Returns a source of the watched namespaces by its {@code namespace/name}. */
  Optional<KclSource> listed(String key) {
    return cache.get(QueueBridge.id(key));
  }

  /** Counts what the KclSources among some objects would delete with them, at any depth. */
  int countNested(Collection<ObjectId> ids) {
    Set<ObjectId> seen = new HashSet<>(ids);
    Deque<ObjectId> left = new ArrayDeque<>(ids);
    int count = 0;
    while (!left.isEmpty()) {
      ObjectId id = left.remove();
      if (!id.equals(Resource.KCL_SOURCES.id(id.namespace(), id.name()))) {
        continue;
      }
      List<ObjectId> objects =
          find(id.namespace(), id.name())
              .filter(source ->
                  !source.getSpec().suspend()
                      && PrunePolicy.forDeletion(source).disabledBy() == null)
              .map(source -> inventory(source).objects())
              .orElse(List.of());
      for (ObjectId object : objects) {
        if (seen.add(object)) {
          left.add(object);
          count++;
        }
      }
    }
    return count;
  }

  /** Returns another source that waits for an object. */
  Optional<String> claimant(KclSource owner, ObjectId id) {
    return others(owner, WANTED, indexKey(id)).stream().map(KclSource::key).findFirst();
  }

  /** Returns the other sources of a source's repository. */
  List<KclSource> siblings(KclSource source) {
    return repository(source)
        .map(repository -> others(source, REPOSITORY, repository))
        .orElse(List.of());
  }

  private List<KclSource> others(KclSource source, String index, String value) {
    return cache.byIndex(index, value).stream()
        .filter(other -> !other.isMarkedForDeletion() && !other.key().equals(source.key()))
        .sorted(Comparator.comparing(KclSource::key))
        .toList();
  }
}
