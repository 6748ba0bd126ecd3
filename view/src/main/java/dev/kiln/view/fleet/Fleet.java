package dev.kiln.view.fleet;

import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.WatchState;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.Rights;
import dev.kiln.view.status.Operators;
import dev.kiln.view.status.SourceSummary;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Watches the sources of all namespaces if the user may, and else those of each namespace that the
 * user asks for and has the right to.
 */
public final class Fleet implements AutoCloseable {
  private static final String ALL = "";
  private static final Pattern SERVICE_ACCOUNT =
      Pattern.compile("system:serviceaccount:([^:]+):.*");

  private final Connection connection;
  private final boolean wide;
  private final Changes changes = new Changes();
  private final Map<String, SourceWatch> watches = new ConcurrentSkipListMap<>();

  /**
   * Starts no watch until a list is asked for.
   *
   * @param wide false to start with the connection's namespace, whatever the user's rights are
   */
  public Fleet(Connection connection, boolean wide) {
    this.connection = connection;
    this.wide = wide;
  }

  public Changes changes() {
    return changes;
  }

  /**
   * Returns all sources that are watched.
   *
   * @param namespace one that must be among them, or empty
   * @throws ApiException if the user may not list that one, or none at all
   */
  public Listing list(String namespace) {
    watches.values().removeIf(SourceWatch::hasEnded);
    if (!namespace.isEmpty() && !watches.containsKey(ALL)) {
      if (watches.containsKey(namespace) || !wide || !tryWatch(ALL)) {
        watch(namespace);
      }
    } else if (watches.isEmpty()) {
      watchWhatIsAllowed();
    }
    List<String> scope = watches.containsKey(ALL) ? List.of(ALL) : List.copyOf(watches.keySet());
    List<SourceSummary> sources = new ArrayList<>();
    Freshness freshness = new Freshness.Current();
    for (String each : scope) {
      SourceWatch watch = watch(each);
      WatchState state = watch.state();
      if (state instanceof WatchState.Refused) {
        requireRight(each, watch);
      }
      Freshness own = watch.freshness(state);
      if (own instanceof Freshness.Loading) {
        // This throws if the list is not slow, but the cluster is gone.
        probe(each);
      }
      sources.addAll(watch.sources());
      freshness = freshness instanceof Freshness.Current ? own : freshness;
    }
    return new Listing(
        freshness instanceof Freshness.Disconnected ? sources : checked(sources),
        freshness,
        scope.contains(ALL) ? List.of() : scope);
  }

  /** A kubeconfig often names no namespace, and then a service account's own is the best guess. */
  private void watchWhatIsAllowed() {
    if ((wide && tryWatch(ALL)) || tryWatch(connection.namespace())) {
      return;
    }
    Matcher account = SERVICE_ACCOUNT.matcher(new Rights(connection.server()).user());
    if (!(wide && account.matches() && tryWatch(account.group(1)))) {
      // This throws the refusal that the user is shown.
      watch(connection.namespace());
    }
  }

  private boolean tryWatch(String namespace) {
    return Rights.ifAllowed(() -> watch(namespace)).isPresent();
  }

  private SourceWatch watch(String namespace) {
    if (!watches.containsKey(namespace)) {
      probe(namespace);
    }
    synchronized (watches) {
      return watches.computeIfAbsent(
          namespace,
          _ ->
              new SourceWatch(
                  (keep, listener) ->
                      connection
                          .destination()
                          .watchContent(Resource.KCL_SOURCES, namespace, "", keep, listener),
                  changes));
    }
  }

  /** What a user has lost the right to is no longer shown. */
  private void requireRight(String namespace, SourceWatch watch) {
    try {
      probe(namespace);
    } catch (ApiException e) {
      watches.remove(namespace, watch);
      watch.close();
      throw e;
    }
  }

  /** A watch keeps only the words of a refusal, and one request gives its kind. */
  private void probe(String namespace) {
    connection
        .server()
        .read(Resource.KCL_SOURCES.collection(namespace) + "?limit=1", "application/json");
  }

  private List<SourceSummary> checked(List<SourceSummary> sources) {
    try {
      return sources.stream()
          .map(new Operators(connection.server(), Instant.now())::check)
          .toList();
    } catch (ApiException _) {
      // The watch is about to report the same outage.
      return sources;
    }
  }

  @Override
  public void close() {
    watches.values().forEach(SourceWatch::close);
  }
}
