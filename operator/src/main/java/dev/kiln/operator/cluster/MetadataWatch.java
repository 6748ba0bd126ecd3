package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * Follows the metadata of the objects of one kind, and keeps an {@link Observed} of each. It ends
 * when it is closed, or when its kind is no longer served.
 */
public final class MetadataWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MetadataWatch.class);
  private static final String LIST =
      "application/json;as=PartialObjectMetadataList;g=meta.k8s.io;v=v1,application/json";
  private static final Duration MAX_PAUSE = Duration.ofSeconds(8);
  private static final Duration FIRST_LIST = Duration.ofSeconds(10);

  /** Hears of every change, and of all that the first list has, on the watch's own thread. */
  @FunctionalInterface
  public interface Listener {
    void changed(ObjectId id, @Nullable Observed before, @Nullable Observed after);
  }

  private final ApiServer server;
  private final Resource resource;
  private final String query;
  private final Listener listener;
  private final Map<ObjectId, Observed> objects = new ConcurrentHashMap<>();
  private final CompletableFuture<Boolean> firstAttempt = new CompletableFuture<>();
  private final Thread thread = Thread.ofVirtual().unstarted(this::run);

  /** How far the watch has come; empty while it has to list. Written under this object's lock. */
  private volatile String version = "";

  private volatile boolean ended;
  private String warning = "";

  private MetadataWatch(ApiServer server, Resource resource, String query, Listener listener) {
    this.server = server;
    this.resource = resource;
    this.query = query;
    this.listener = listener;
  }

  /** Starts a watch of one namespace, or of all for the empty one. The selector may be empty. */
  public static MetadataWatch start(
      ApiServer server,
      Resource resource,
      String namespace,
      String labelSelector,
      Listener listener) {
    var watch =
        new MetadataWatch(
            server,
            resource,
            resource.collection(namespace) + "?labelSelector=" + Resource.escape(labelSelector),
            listener);
    watch.thread.start();
    return watch;
  }

  /** Waits until the first list has come or failed. */
  public MetadataWatch awaitFirstList() {
    if (!firstAttempt.isDone()) {
      server.await(
          firstAttempt.completeOnTimeout(false, FIRST_LIST.toSeconds(), TimeUnit.SECONDS),
          FIRST_LIST.multipliedBy(2));
    }
    return this;
  }

  public boolean hasEnded() {
    return ended;
  }

  public boolean isEmpty() {
    return objects.isEmpty();
  }

  public @Nullable Observed get(ObjectId id) {
    return objects.get(id);
  }

  /** Notes what a request has shown, unless the watch has already passed it. No one is told. */
  public synchronized void learn(ObjectId id, Observed observed) {
    if (Observed.isLater(observed.version(), version)) {
      objects.merge(
          id,
          observed,
          (known, _) -> Observed.isLater(known.version(), observed.version()) ? known : observed);
    }
  }

  private void run() {
    // A thread inherits the log's context, and this one serves every source.
    MDC.clear();
    Duration pause = Duration.ZERO;
    try {
      while (!ended) {
        Instant start = Instant.now();
        try {
          if (version.isEmpty()) {
            list();
          }
          follow();
        } catch (ApiException e) {
          recover(e);
        } catch (UncheckedIOException e) {
          recover(server.unreachable(e));
        } catch (CancellationException e) {
          throw e;
        } catch (RuntimeException e) {
          // The message may quote an object.
          LOG.error("internal error in the watch of {}: {}", resource.plural(), e.getClass());
          version = "";
        }
        boolean lasted = Instant.now().isAfter(start.plus(MAX_PAUSE));
        pause =
            lasted
                ? Duration.ZERO
                : Duration.ofMillis(Math.clamp(pause.toMillis() * 2, 100, MAX_PAUSE.toMillis()));
        Threads.sleep(pause);
      }
    } catch (CancellationException e) {
      firstAttempt.complete(false);
    }
  }

  private void recover(ApiException failure) {
    if (failure.isNotFound()) {
      ended = true;
      List.copyOf(objects.keySet()).forEach(id -> update(id, null, ""));
    } else if (failure.code() == 410 || failure.code() == 504) {
      version = "";
    } else if (!failure.isTransient() && !warning.equals(failure.getMessage())) {
      warning = failure.getMessage();
      LOG.warn("cannot watch {}: {}", resource.plural(), failure.getMessage());
    }
    firstAttempt.complete(false);
  }

  private void list() {
    Map<ObjectId, Observed> listed = new HashMap<>();
    String reached = server.list(query, LIST, item -> listed.put(id(item), Observed.of(item)));
    // From here on nothing older than the list can be learnt, and then outlive its deletion.
    synchronized (this) {
      version = reached;
    }
    objects.keySet().stream()
        .filter(id -> !listed.containsKey(id))
        .toList()
        .forEach(id -> update(id, null, reached));
    listed.forEach((id, observed) -> update(id, observed, reached));
    firstAttempt.complete(true);
  }

  private void follow() {
    int seconds = ThreadLocalRandom.current().nextInt(300, 600);
    String path =
        query
            + "&watch=true&allowWatchBookmarks=true&resourceVersion="
            + version
            + "&timeoutSeconds="
            + seconds;
    LineStream.read(
        server,
        path,
        ApiServer.METADATA,
        Duration.ofSeconds(seconds + 30),
        line -> {
          JsonNode event = Json.parse(line);
          JsonNode object = event.path("object");
          String reached = Json.metadata(object, "resourceVersion");
          switch (event.path("type").asText()) {
            case "ERROR" ->
                throw ApiException.of(object.path("code").asInt(500), Json.bytes(object));
            case "BOOKMARK" -> version = reached;
            case "DELETED" -> update(id(object), null, reached);
            default -> update(id(object), Observed.of(object), reached);
          }
        });
  }

  private void update(ObjectId id, @Nullable Observed after, String reached) {
    Observed before;
    synchronized (this) {
      version = reached;
      before = objects.get(id);
      if (before != null && !reached.isEmpty() && Observed.isLater(before.version(), reached)) {
        return;
      }
      if (after == null) {
        objects.remove(id);
      } else {
        objects.put(id, after);
      }
    }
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
    thread.interrupt();
  }
}
