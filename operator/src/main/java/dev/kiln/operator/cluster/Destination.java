package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.engine.Request;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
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

  private final Access access;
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
    this.access = access;
    transport = new Transport(access, timeout);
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
    return Retries.send(() -> transport.send(request));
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
