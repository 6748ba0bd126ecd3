package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Reason;
import dev.kiln.crds.Source;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.LookupReader;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Schemas;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.render.Lookups;
import dev.kiln.operator.render.Query;
import dev.kiln.operator.render.References;
import dev.kiln.operator.render.Render;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.ViewException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The cluster of {@code kiln plan}. Both sides get the same answers, as each is asked for once. */
final class PlanCluster implements LiveSources, Setting {
  private final Connection connection;
  private final boolean allNamespaces;
  private final boolean withSecrets;
  private final Map<String, KclSource> listed = new TreeMap<>();
  private final Map<String, Optional<KclSource>> others = new ConcurrentHashMap<>();
  private final Map<List<Object>, Optional<JsonNode>> references = new ConcurrentHashMap<>();
  private final Map<Query, List<JsonNode>> lookups = new ConcurrentHashMap<>();
  private final Map<Destination, Tree> types = new ConcurrentHashMap<>();

  PlanCluster(Connection connection, boolean allNamespaces, boolean withSecrets) {
    this.withSecrets = withSecrets;
    this.connection = connection;
    this.allNamespaces = allNamespaces;
    connection.list(allNamespaces, "").stream()
        .map(KclSource::of)
        .forEach(source -> listed.put(source.key(), source));
  }

  /** Another cluster is reached only through a Secret. */
  @Override
  public synchronized Optional<Destination> destination(KclSource source) {
    return withSecrets || source.getSpec().kubeConfig() == null
        ? Optional.of(connection.destinationOf(source))
        : Optional.empty();
  }

  @Override
  public Preview preview(KclSource source, Render render, Preview.Others rest) {
    Destination destination = destination(source).orElseThrow();
    try {
      connection.bind(source, destination);
    } catch (ViewException e) {
      throw Failure.permanent(Reason.CLUSTER_CHANGED, e.getMessage()).exception();
    }
    return Preview.of(connection.server(), destination, source, render, rest, Instant.now());
  }

  @Override
  public List<KclSource> listed() {
    return List.copyOf(listed.values());
  }

  @Override
  public Optional<KclSource> find(String namespace, String name) {
    String key = namespace + "/" + name;
    return allNamespaces || namespace.equals(connection.namespace())
        ? Optional.ofNullable(listed.get(key))
        : others.computeIfAbsent(key, _ -> ifAllowed(() -> connection.find(namespace, name)));
  }

  private static <T> Optional<T> ifAllowed(Supplier<Optional<T>> read) {
    try {
      return read.get();
    } catch (ApiException e) {
      if (e.is(Refusal.Forbidden.class)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  @Override
  public References references(KclSource source) {
    String namespace = source.getMetadata().getNamespace();
    References live = connection.references(namespace);
    return new References() {
      @Override
      public Optional<JsonNode> find(KclSourceSpec.ArgumentsFrom.Kind kind, String name) {
        return references.computeIfAbsent(
            List.of(namespace, kind, name), _ -> live.find(kind, name));
      }

      @Override
      public Optional<JsonNode> find(Source.Flux flux) {
        return references.computeIfAbsent(List.of(namespace, flux), _ -> live.find(flux));
      }
    };
  }

  @Override
  public Optional<JsonNode> flux(KclSource source, Source.Flux flux) {
    try {
      return ifAllowed(() -> references(source).find(flux));
    } catch (FailureException _) {
      // The cluster has no Flux, so the source is of no repository.
      return Optional.empty();
    }
  }

  @Override
  public Lookups.Reader lookups() {
    var reader = new LookupReader(connection.destination().discovery(), connection::server);
    return (query, objects) -> {
      List<JsonNode> known = lookups.get(query);
      if (known == null) {
        // The consumer stops a list that passes the limits.
        List<JsonNode> found = new ArrayList<>();
        reader.read(query, objects.andThen(found::add));
        lookups.put(query, found);
      } else {
        known.forEach(objects);
      }
    };
  }

  @Override
  public Tree types(KclSource source) {
    return types.computeIfAbsent(
        destination(source).orElse(connection.destination()),
        cluster -> Schemas.of(cluster.server()).view());
  }

  @Override
  public boolean isFiles() {
    return false;
  }
}
