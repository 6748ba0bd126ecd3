package dev.kiln.operator.prepare;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.cluster.Account;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.LookupReader;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.cluster.WatchState;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.render.Lookups;
import dev.kiln.operator.render.Query;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells sources when the answer of a lookup has changed. Equal queries share a watch. It runs with
 * the operator's rights and keeps only digests, so every value that a program gets was read as its
 * own service account.
 */
public final class LookupWatches {
  private record Shared(Watch watch, Set<Runnable> waiters) {}

  private final Destination destination;
  private final Tenants tenants;
  private final Map<Query, Shared> watches = new HashMap<>();

  public LookupWatches(Destination destination, Tenants tenants) {
    this.destination = destination;
    this.tenants = tenants;
  }

  private synchronized Watch join(Query query, Resource resource, Runnable waiter) {
    Shared shared = watches.get(query);
    if (shared == null || shared.watch().hasEnded()) {
      Set<Runnable> waiters = shared == null ? ConcurrentHashMap.newKeySet() : shared.waiters();
      shared =
          new Shared(
              destination.watchContent(
                  resource,
                  query.namespace(),
                  query.selectors(),
                  query::keep,
                  new Watch.Listener() {
                    @Override
                    public void changed(
                        ObjectId id, @Nullable Observed before, @Nullable Observed after) {
                      stateChanged();
                    }

                    @Override
                    public void stateChanged() {
                      waiters.forEach(Runnable::run);
                    }
                  }),
              waiters);
      watches.put(query, shared);
    }
    shared.waiters().add(waiter);
    return shared.watch();
  }

  private synchronized void leave(Query query, Runnable waiter) {
    Shared shared = watches.get(query);
    if (shared != null && shared.waiters().remove(waiter) && shared.waiters().isEmpty()) {
      shared.watch().close();
      watches.remove(query);
    }
  }

  /** The lookups of one source. They are read on one thread at a time. */
  final class Subscription implements AutoCloseable {
    private final KclSource source;
    private final Runnable onChange;
    private final Runnable onMissingKind;
    private final Map<Query, Watch> joined = new HashMap<>();
    private boolean closed;

    /**
     * Prepares to read.
     *
     * @param onMissingKind runs before a read that may fail because a kind is not served
     */
    Subscription(KclSource source, Runnable onChange, Runnable onMissingKind) {
      this.source = source;
      this.onChange = onChange;
      this.onMissingKind = onMissingKind;
    }

    /** Returns the reader for one run, which checks once that the account exists. */
    Lookups.Reader reader() {
      var account = new Account(source.key(), () -> tenants.login(source));
      var reader = new LookupReader(destination.discovery(), account::server);
      return (query, objects) -> {
        try {
          if (!follows(query)) {
            onMissingKind.run();
            // No watch starts for one who may not read its objects, or who is given too many.
            readOnceBound(reader, account, query, objects);
            // A change between that read and the watch's list must not be missed.
            follow(query, reader.resource(query))
                .ifPresent(watch -> {
                  watch.awaitState();
                  onChange.run();
                });
          } else {
            reader.read(query, objects);
          }
        } catch (FailureException e) {
          unfollow(query);
          // The default account's binding may have gone since it was made.
          tenants.forget(source.getMetadata().getNamespace());
          throw e;
        }
      };
    }

    /** The API server takes a moment to learn of a binding that Kiln has just made. */
    private static void readOnceBound(
        LookupReader reader, Account account, Query query, Consumer<JsonNode> objects) {
      var started = new AtomicBoolean();
      while (true) {
        try {
          reader.read(
              query,
              object -> {
                started.set(true);
                objects.accept(object);
              });
          return;
        } catch (FailureException e) {
          if (started.get() || Instant.now().isAfter(account.rightsSettle())) {
            throw e;
          }
          Threads.sleep(Duration.ofMillis(100));
        }
      }
    }

    private synchronized boolean follows(Query query) {
      Watch watch = joined.get(query);
      return closed || (watch != null && !watch.hasEnded());
    }

    private synchronized Optional<Watch> follow(Query query, Resource resource) {
      if (!closed) {
        joined.put(query, join(query, resource, onChange));
      }
      return Optional.ofNullable(joined.get(query));
    }

    private synchronized void unfollow(Query query) {
      joined.remove(query);
      leave(query, onChange);
    }

    /** Returns a warning for each lookup whose changes are seen only at the interval. */
    synchronized List<Diagnostic> warnings() {
      return joined.entrySet().stream()
          .flatMap(entry ->
              entry.getValue().state() instanceof WatchState.Refused(String why)
                  ? Stream.of(
                      Diagnostic.warning(
                          "the operator cannot watch the lookup of %s, so it is read only at each interval: %s"
                              .formatted(entry.getKey().kind(), why),
                          null))
                  : Stream.empty())
          .toList();
    }

    /** Ends the watches. The lookups can still be read. */
    @Override
    public synchronized void close() {
      closed = true;
      List.copyOf(joined.keySet()).forEach(this::unfollow);
    }
  }
}
