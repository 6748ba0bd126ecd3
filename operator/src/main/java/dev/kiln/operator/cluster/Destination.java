package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.engine.Request;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.SourceException;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * A cluster as one identity reaches it. It owns all that can go stale or wrong with that cluster:
 * the connections, the credentials, discovery and the watches.
 */
public final class Destination implements Cluster, AutoCloseable {

  private static final String REFUSED =
      "the API server does not accept the credentials of spec.kubeConfig";
  private static final String NO_API =
      "the server of spec.kubeConfig does not answer as a Kubernetes API server does; Kiln follows no redirect";

  private final Access access;
  private final Redactor credentials;
  private final Transport transport;
  private final ApiServer server;
  private final Discovery discovery;
  private final WatchRequests watchRequests;
  private final Set<ListWatch> watches = ConcurrentHashMap.newKeySet();

  /** Makes no request. It throws fabric8's exception if the credentials cannot be read. */
  public Destination(Config config) {
    this(new Access(config), Clients.TIMEOUT);
  }

  private Destination(Access access, Duration timeout) {
    this(access, timeout, "", Redactor.NONE, () -> {});
  }

  /**
   * Returns the cluster of a source's kubeconfig. It makes no request.
   *
   * @param doubted runs when the server may have gone, come back or been replaced
   * @throws FailureException if the address or the certificates are refused
   */
  public static Destination remote(
      KclSource source, Kubeconfig kubeconfig, AddressPolicy policy, Runnable doubted) {
    String account = source.getSpec().serviceAccountName();
    String user =
        account == null ? "" : ApiServer.userOf(source.getMetadata().getNamespace(), account);
    try {
      return new Destination(
          new Access(new RemoteClient(kubeconfig, policy)),
          Clients.TIMEOUT,
          user,
          Redactor.NONE.with(List.of(kubeconfig.token())),
          doubted);
    } catch (SourceException | KubernetesClientException e) {
      throw Failure.temporary(Reason.CLUSTER_UNAVAILABLE, "spec.kubeConfig: " + e.getMessage())
          .exception();
    }
  }

  private Destination(
      Access access, Duration timeout, String user, Redactor credentials, Runnable probed) {
    this.access = access;
    this.credentials = credentials;
    transport = new Transport(access, timeout, user, probed);
    server = new ApiServer(this);
    discovery = new Discovery(server);
    watchRequests = new WatchRequests(transport);
  }

  /**
   * Returns the same cluster over other connections, on which no request takes longer than this.
   */
  public Destination apart(Duration timeout) {
    return new Destination(access, timeout);
  }

  public ApiServer server() {
    return server;
  }

  public Discovery discovery() {
    return discovery;
  }

  /** Returns a typed client for one request. After one that got no answer, {@link #reconnect}. */
  public KubernetesClient client() {
    return transport.typedClient();
  }

  /** Drops the idle connections, which may be dead, and takes up renewed certificates. */
  public void reconnect() {
    transport.reconnect();
  }

  /** Opens a typed client for informers, which end when the caller closes it. */
  public KubernetesClient openInformerClient() {
    return access.open(http -> http.addInterceptor(new WatchesWithoutWebSockets()));
  }

  @Override
  public Reply send(Request request) {
    try {
      return Retries.send(() -> transport.send(request));
    } catch (ApiException e) {
      if (access.isRemote() && e.is(Refusal.Unauthenticated.class)) {
        throw new ApiException(new Refusal.NoAnswer(), REFUSED);
      }
      throw credentials.findsIn(e.getMessage())
          ? new ApiException(e.refusal(), credentials.redact(e.getMessage()))
          : e;
    }
  }

  /**
   * Returns the {@link ClusterId} of a tenant's server, or throws {@link FailureException}. That
   * may be any server that the operator can reach, so nothing of its reply is repeated.
   */
  public String identify() {
    var itself = new ApiServer(this::send, Request.NO_ONE);
    try {
      if (!Json.parse(itself.read("/api", "application/json"))
          .path("kind")
          .asText()
          .equals("APIVersions")) {
        throw unavailable(NO_API);
      }
      return ClusterId.of(itself);
    } catch (ApiException e) {
      throw unavailable(
          e.is(Refusal.NoAnswer.class)
              ? e.getMessage()
              : e.is(Refusal.Unavailable.class)
                  ? "the API server, or a gateway before it, answers only with errors"
                  : e.is(Refusal.Forbidden.class) ? REFUSED : NO_API);
    } catch (UncheckedIOException _) {
      throw unavailable(NO_API);
    }
  }

  private static FailureException unavailable(String why) {
    return Failure.temporary(Reason.CLUSTER_UNAVAILABLE, why).exception();
  }

  @Override
  public <T, R> List<R> inParallel(List<T> items, Function<T, R> function) {
    return Threads.map(items, function);
  }

  @Override
  public Watch watch(Resource resource, String namespace, String query, Watch.Listener listener) {
    return start(
        new ListWatch(
            watchRequests,
            resource,
            resource.collection(namespace) + "?" + query,
            Observed::of,
            listener));
  }

  /**
   * Starts a watch of whole objects, whose listener hears only of changes to what a function keeps
   * of them.
   */
  public Watch watchContent(
      Resource resource,
      String namespace,
      String query,
      Function<JsonNode, JsonNode> keep,
      Watch.Listener listener) {
    return start(
        new ListWatch(
            watchRequests.ofWholeObjects(),
            resource,
            resource.collection(namespace) + "?" + query,
            keep.andThen(Observed::ofContent),
            listener));
  }

  private Watch start(ListWatch watch) {
    watches.removeIf(Watch::hasEnded);
    watches.add(watch);
    watch.start();
    return watch;
  }

  /** Returns the state of each watch that has not ended. */
  public List<WatchState> watchStates() {
    watches.removeIf(Watch::hasEnded);
    return watches.stream().map(Watch::state).toList();
  }

  /** Forgets the kinds, and has each broken watch try again now. For the end of an outage. */
  public void refresh() {
    discovery.forgetAll();
    watches.forEach(ListWatch::retryNow);
  }

  @Override
  public void close() {
    watches.forEach(Watch::close);
    transport.close();
  }
}
