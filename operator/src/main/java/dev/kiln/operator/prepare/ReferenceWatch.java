package dev.kiln.operator.prepare;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.crds.Source;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.render.FluxSource;
import dev.kiln.operator.render.References;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.Topic;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Follows the metadata of all objects of a kind, once a source refers to one of them. */
public final class ReferenceWatch implements AutoCloseable {
  private final ApiServer server;
  private final Discovery discovery;
  private final Watches watches;

  /**
   * The objects that some reader still has, so that a thousand sources with one login read it once.
   */
  private final Cache<ObjectId, JsonNode> shared = Caffeine.newBuilder().weakValues().build();

  /** Prepares to fire {@link Topic.Referenced} for each change. */
  public ReferenceWatch(Destination destination, boolean byNamespace, Interests interests) {
    server = destination.server();
    discovery = destination.discovery();
    watches =
        new Watches(
            destination,
            InstantSource.system(),
            "",
            Watches.Width.of(byNamespace),
            (id, _, _) -> interests.fire(new Topic.Referenced(id)),
            scope -> interests.fire(new Topic.ReferenceWatch(scope)));
  }

  /** Has the sources read their references again if a watch is not current. */
  public void tend() {
    watches.tend(Instant.now());
  }

  /** Reads for one source, on one thread at a time. It asks again only after a change. */
  final class Reader implements References {
    private final String namespace;
    private final Consumer<Topic> dependsOn;
    private final Map<ObjectId, Optional<JsonNode>> read = new HashMap<>();

    private final boolean resuming;

    Reader(String namespace, Consumer<Topic> dependsOn) {
      this(namespace, dependsOn, false);
    }

    /**
     * Prepares to read.
     *
     * @param resuming whether the source's spec has been acted on before. A new spec may need an
     *     edit that the watch has yet to see, so its first reads go to the server.
     */
    Reader(String namespace, Consumer<Topic> dependsOn, boolean resuming) {
      this.resuming = resuming;
      this.namespace = namespace;
      this.dependsOn = dependsOn;
    }

    @Override
    public Optional<JsonNode> find(Kind kind, String name) {
      return find(kind == Kind.SECRET ? Resource.SECRETS : Resource.CONFIG_MAPS, name);
    }

    @Override
    public Optional<JsonNode> find(Source.Flux flux) {
      try {
        return find(FluxSource.resource(discovery::find, flux), flux.name());
      } catch (FailureException | ApiException e) {
        // The CRD may be on its way, or be changing its versions.
        dependsOn.accept(new Topic.Kinds());
        throw e;
      }
    }

    private Optional<JsonNode> find(Resource resource, String name) {
      ObjectId id = resource.id(namespace, name);
      dependsOn.accept(new Topic.ReferenceWatch(watches.scope(id)));
      watches.ensure(resource, id).awaitState();
      dependsOn.accept(new Topic.Referenced(id));
      Optional<JsonNode> known = read.getOrDefault(id, Optional.empty());
      String version = known.map(object -> Json.metadata(object, "resourceVersion")).orElse("");
      if (!read.containsKey(id) || !watches.version(id).equals(Optional.of(version))) {
        known =
            Optional.ofNullable(resuming || read.containsKey(id) ? shared.getIfPresent(id) : null)
                .filter(other ->
                    watches
                        .version(id)
                        .equals(Optional.of(Json.metadata(other, "resourceVersion"))))
                .or(() -> server.get(resource.path(id)));
        known.ifPresent(object -> shared.put(id, object));
        read.put(id, known);
      }
      return known;
    }

    void clear() {
      read.clear();
    }
  }

  @Override
  public void close() {
    watches.close();
  }
}
