package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * A watch that lists and then follows.
 *
 * <p>It goes on from its last resource version only after an answer that ended at the time that it
 * asked for. After any other end it lists again: the server may have been restored from a backup
 * meanwhile, and would then accept a version from its future and send nothing.
 */
final class ListWatch implements Watch {
  private static final Logger LOG = LoggerFactory.getLogger(ListWatch.class);
  private static final Duration MAX_PAUSE = Duration.ofSeconds(8);

  /** The longest that a reader waits for a list. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final WatchRequests requests;
  private final Resource resource;
  private final String query;
  private final Function<JsonNode, Observed> observe;
  private final Listener listener;
  private final Map<ObjectId, Observed> objects = new ConcurrentHashMap<>();
  private final Thread thread = Thread.ofVirtual().unstarted(this::run);
  private final Semaphore retryNow = new Semaphore(0);
  private volatile WatchState state =
      new WatchState.Stale(Instant.now(), "its first list has not come");
  private volatile String version = "";
  private volatile boolean ended;

  /** Whether a reader may have given up on this watch since it was last current. */
  private volatile boolean missed;

  /** Ends with the attempt to list that a reader should wait for, or when its patience does. */
  private volatile CompletableFuture<Boolean> attempt = newAttempt();

  ListWatch(
      WatchRequests requests,
      Resource resource,
      String query,
      Function<JsonNode, Observed> observe,
      Listener listener) {
    this.observe = observe;
    this.requests = requests;
    this.resource = resource;
    this.query = query;
    this.listener = listener;
  }

  void start() {
    thread.start();
  }

  private static CompletableFuture<Boolean> newAttempt() {
    return new CompletableFuture<Boolean>()
        .completeOnTimeout(false, PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  @Override
  public WatchState state() {
    return state;
  }

  @Override
  public WatchState awaitState() {
    if (!(state instanceof WatchState.Current)) {
      Threads.await(attempt);
    }
    return state;
  }

  /** Cuts a pause between attempts short, and has {@link #awaitState} wait for the next one. */
  void retryNow() {
    if (!ended && !(state instanceof WatchState.Current) && attempt.isDone()) {
      missed = true;
      attempt = newAttempt();
      retryNow.release();
    }
  }

  @Override
  public boolean hasEnded() {
    return ended;
  }

  private void run() {
    // A thread inherits the log's context, and this one serves every source.
    MDC.clear();
    long pauseMillis = 0;
    try {
      while (!ended) {
        Instant start = Instant.now();
        listAndFollow();
        pauseMillis =
            Instant.now().isAfter(start.plus(MAX_PAUSE))
                ? 1
                : Math.clamp(pauseMillis * 2, 100, MAX_PAUSE.toMillis());
        // Watches that broke together should not all come back together.
        long jittered = pauseMillis - ThreadLocalRandom.current().nextLong(pauseMillis / 4 + 1);
        Threads.tryAcquire(retryNow, Duration.ofMillis(jittered));
      }
    } catch (CancellationException e) {
      attempt.complete(false);
    }
  }

  private void listAndFollow() {
    try {
      list();
      boolean whole = true;
      while (whole && !ended) {
        whole = requests.follow(query, version, this::opened, this::handle);
      }
      failed(new ApiException(new Refusal.Unavailable(), "the server ended the watch early"));
    } catch (ApiException e) {
      failed(e);
    } catch (CancellationException e) {
      throw e;
    } catch (RuntimeException e) {
      // The message may quote an object.
      LOG.error("internal error in the watch of {}: {}", resource.plural(), e.getClass());
      failed(new ApiException(new Refusal.Unavailable(), "the server's answer cannot be read"));
    }
  }

  /** A list alone does not make a watch current, as the right to watch is another. */
  private void opened() {
    if (!(state instanceof WatchState.Current)) {
      boolean refused = state instanceof WatchState.Refused;
      state = new WatchState.Current(objects);
      if (!attempt.complete(true) || missed) {
        listener.stateChanged();
      }
      missed = false;
      if (refused) {
        LOG.info("watching {} again", resource.plural());
      }
    }
  }

  private void failed(ApiException failure) {
    WatchState before = state;
    boolean broke = before instanceof WatchState.Current;
    if (broke) {
      attempt = newAttempt();
    }
    if (failure.is(Refusal.Temporary.class) || failure.is(Refusal.Expired.class)) {
      state =
          new WatchState.Stale(
              before instanceof WatchState.Stale stale ? stale.since() : Instant.now(),
              failure.getMessage());
    } else {
      ended |= failure.is(Refusal.NotServed.class);
      state = new WatchState.Refused(ended ? "the kind is not served (404)" : failure.getMessage());
    }
    if (!broke || state instanceof WatchState.Refused) {
      missed = true;
      attempt.complete(false);
    }
    if (state instanceof WatchState.Refused refused && !(before instanceof WatchState.Refused)) {
      if (!ended) {
        LOG.warn("cannot watch {}: {}", resource.plural(), refused.why());
      }
      // Whoever started a watch that has never listed is waiting for this answer.
      if (!version.isEmpty()) {
        listener.stateChanged();
      }
    }
  }

  private void list() {
    Map<ObjectId, Observed> listed = new HashMap<>();
    version = requests.list(query, item -> listed.put(id(item), observe.apply(item)));
    List.copyOf(objects.keySet()).stream()
        .filter(id -> !listed.containsKey(id))
        .forEach(id -> update(id, null));
    listed.forEach(this::update);
  }

  private void handle(String type, JsonNode object) {
    version = Json.metadata(object, "resourceVersion");
    if (type.equals("DELETED")) {
      listener.deleted(id(object), observe.apply(object));
      update(id(object), null);
    } else if (!type.equals("BOOKMARK")) {
      update(id(object), observe.apply(object));
    }
  }

  private void update(ObjectId id, @Nullable Observed after) {
    Observed before = after == null ? objects.remove(id) : objects.put(id, after);
    if (!Objects.equals(before, after)) {
      listener.changed(id, before, after);
    }
  }

  private ObjectId id(JsonNode object) {
    return new ObjectId(
        resource.group().intern(),
        resource.kind(),
        Json.metadata(object, "namespace").intern(),
        Json.metadata(object, "name"));
  }

  @Override
  public void close() {
    ended = true;
    state = new WatchState.Stale(Instant.now(), "it was closed");
    thread.interrupt();
  }
}
