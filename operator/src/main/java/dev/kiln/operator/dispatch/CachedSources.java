package dev.kiln.operator.dispatch;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.observe.Owners;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.IndexerResourceCache;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The KclSources that the SDK's informers have. One of another namespace is read when it is named.
 */
record CachedSources(
    IndexerResourceCache<KclSource> cache, Set<String> namespaces, ApiServer operator)
    implements Directory {
  CachedSources {
    for (Index index : Index.values()) {
      cache.addIndexer(index.name(), index::valuesOf);
    }
  }

  @Override
  public Optional<KclSource> find(String key) {
    String[] parts = key.split("/", 2);
    return parts.length == 2 && (namespaces.isEmpty() || namespaces.contains(parts[0]))
        ? cache.get(new ResourceID(parts[1], parts[0]))
        : Owners.find(operator, key).map(KclSource::of);
  }

  @Override
  public List<KclSource> by(Index index, String value) {
    return cache.byIndex(index.name(), value);
  }
}
