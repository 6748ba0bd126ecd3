package dev.kiln.view.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.RemoteCluster;
import dev.kiln.crds.Source;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.ClusterId;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Kubeconfig;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Schemas;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Clusters;
import dev.kiln.operator.prepare.Links;
import dev.kiln.operator.render.FluxSource;
import dev.kiln.operator.render.References;
import dev.kiln.sources.fetch.AddressPolicy;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The KclSources of one cluster, as one user sees them. */
public final class Connection implements AutoCloseable {
  private final Destination destination;
  private final ApiServer server;
  private final String name;
  private final String namespace;
  private final boolean ownsDestination;
  private final Map<String, Destination> remotes = new ConcurrentHashMap<>();
  private final Map<Destination, Tree> types = new ConcurrentHashMap<>();

  /** Takes a cluster, which it closes in the end, and the namespace in which names are meant. */
  public Connection(Destination destination, String name, String namespace) {
    this(destination, name, namespace, true);
  }

  private Connection(
      Destination destination, String name, String namespace, boolean ownsDestination) {
    this.destination = destination;
    this.server = destination.server();
    this.name = name;
    this.namespace = namespace;
    this.ownsDestination = ownsDestination;
  }

  /**
   * Returns a connection for one task of a long process. It shares this cluster's sockets, but
   * reads kubeconfigs and types afresh, and closing it leaves this one open.
   */
  public Connection in(String otherNamespace) {
    return new Connection(destination, name, otherNamespace, false);
  }

  /** Returns the modules that a program can import from a cluster. */
  public Tree types(Destination of) {
    return types.computeIfAbsent(of, _ -> Schemas.of(of.server()).view());
  }

  /** Returns those of the cluster that a source's spec names. */
  public Tree typesFor(KclSource source) {
    return types(destinationOf(source));
  }

  public Destination destination() {
    return destination;
  }

  /** Returns the cluster that a source's spec names. */
  public Destination destinationOf(KclSource source) {
    return destinationOf(source, references(source.getMetadata().getNamespace()));
  }

  /**
   * Does the same with the Secret from some references. Another cluster is reached with the
   * identity of that Secret, and not with the user's.
   */
  public Destination destinationOf(KclSource source, References references) {
    KclSourceSpec.KubeConfig named = source.getSpec().kubeConfig();
    if (named == null) {
      return destination;
    }
    return remotes.computeIfAbsent(
        Links.key(source),
        _ ->
            Destination.remote(
                source,
                Kubeconfig.of(
                    named.secretRef(), references.find(Kind.SECRET, named.secretRef().name())),
                AddressPolicy.forTenants(List.of()),
                () -> {}));
  }

  /**
   * Makes a source's status one about the cluster that its spec names, as the operator would.
   *
   * @throws ViewException if its objects are in another
   */
  public void bind(KclSource source, Destination to) {
    KclSourceStatus status = source.statusOrEmpty();
    RemoteCluster bound = status.cluster();
    RemoteCluster reached =
        source.getSpec().kubeConfig() == null
            ? null
            : new RemoteCluster(
                "",
                to.identify(),
                bound == null ? ClusterId.of(server) : bound.home(),
                "",
                Map.of());
    boolean changed = (bound == null) != (reached == null) || Clusters.areOthers(bound, reached);
    if (changed && !Directory.inventory(source).objects().isEmpty()) {
      throw new ViewException(
          "the objects of "
              + source.key()
              + " are in another cluster than its spec names, which is ClusterChanged");
    } else if (changed) {
      source.setStatus(status.about(reached));
    }
  }

  public ApiServer server() {
    return server;
  }

  /** Returns the cluster as the user knows it: by its context, or else by its address. */
  public String name() {
    return name;
  }

  public String namespace() {
    return namespace;
  }

  /** Returns a KclSource as the server has it. */
  public ObjectNode object(String name) {
    return server
        .getIfServed(Resource.KCL_SOURCES.path(namespace, name))
        .orElseThrow(() ->
            new ViewException(
                "there is no KclSource `" + name + "` in the namespace " + namespace));
  }

  public Optional<KclSource> find(String inNamespace, String name) {
    return server.getIfServed(Resource.KCL_SOURCES.path(inNamespace, name)).map(KclSource::of);
  }

  /** Returns the ConfigMaps, Secrets and Flux sources of a namespace. */
  public References references(String inNamespace) {
    return new References() {
      @Override
      public Optional<JsonNode> find(Kind kind, String name) {
        return get(kind == Kind.SECRET ? Resource.SECRETS : Resource.CONFIG_MAPS, name);
      }

      @Override
      public Optional<JsonNode> find(Source.Flux flux) {
        return get(FluxSource.resource(destination.discovery()::find, flux), flux.name())
            .map(FluxAddress::applyTo);
      }

      private Optional<JsonNode> get(Resource resource, String name) {
        return server.get(resource.path(inNamespace, name)).map(object -> object);
      }
    };
  }

  public KclSource source(String name) {
    return KclSource.of(object(name));
  }

  public List<JsonNode> list(boolean allNamespaces, String selector) {
    String query = selector.isEmpty() ? "" : "?labelSelector=" + URLEncoder.encode(selector, UTF_8);
    return server
        .getIfServed(Resource.KCL_SOURCES.collection(allNamespaces ? "" : namespace) + query)
        .orElseThrow(() ->
            new ViewException("Kiln is not installed in this cluster: it has no KclSource CRD"))
        .path("items")
        .valueStream()
        .toList();
  }

  /**
   * Returns the sources of a source's repository: of all namespaces, if the user may list those.
   */
  public List<KclSource> siblings(KclSource source) {
    Optional<String> repository = Directory.repository(source);
    for (String scope :
        repository.isEmpty()
            ? List.<String>of()
            : List.of("", source.getMetadata().getNamespace())) {
      try {
        List<KclSource> all = new ArrayList<>();
        server.list(
            Resource.KCL_SOURCES.collection(scope) + "?",
            "application/json",
            item -> all.add(KclSource.of(item)));
        return all.stream()
            .filter(other -> Directory.repository(other).equals(repository))
            .toList();
      } catch (ApiException e) {
        if (!e.is(Refusal.Forbidden.class)) {
          throw e;
        }
      }
    }
    return List.of();
  }

  /** Merges a patch into a source, under a field manager other than the operator's. */
  public KclSource patch(KclSource source, ObjectNode patch) {
    String path =
        Resource.KCL_SOURCES.path(
            source.getMetadata().getNamespace(), source.getMetadata().getName());
    return KclSource.of(
        server.send(
            "PATCH",
            path + "?fieldManager=kiln-cli",
            "application/merge-patch+json",
            patch.toString()));
  }

  @Override
  public void close() {
    remotes.values().forEach(Destination::close);
    if (ownsDestination) {
      destination.close();
    }
  }
}
