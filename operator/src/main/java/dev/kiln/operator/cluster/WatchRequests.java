package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** The two requests that every {@link Watch} of a destination makes. */
final class WatchRequests {
  /** How long after its time an answer may end. */
  private static final Duration GRACE = Duration.ofSeconds(10);

  private final Transport transport;
  private final ApiServer server;
  private final boolean whole;

  /**
   * Hundreds of watches list at once after a break. They have permits of their own, and go without
   * one after a while, so that the lists of an API that hangs hold up nothing else for long.
   */
  private final Semaphore listing;

  WatchRequests(Transport transport) {
    this(transport, new Semaphore(12, true), false);
  }

  /** Returns the same requests for whole objects, and not their metadata alone. */
  WatchRequests ofWholeObjects() {
    return new WatchRequests(transport, listing, true);
  }

  private WatchRequests(Transport transport, Semaphore listing, boolean whole) {
    this.transport = transport;
    this.listing = listing;
    this.whole = whole;
    server = new ApiServer(request -> Retries.send(() -> transport.sendNow(request)), "");
  }

  /** Reads all that a query selects, and returns the list's resource version. */
  String list(String query, Consumer<JsonNode> items) {
    boolean permitted = Threads.tryAcquire(listing, Duration.ofSeconds(5));
    try {
      return whole ? server.list(query, ApiServer.JSON, items) : server.listMetadata(query, items);
    } finally {
      if (permitted) {
        listing.release();
      }
    }
  }

  /**
   * Passes on the type and the object of each event after a version, and tells whether the answer
   * lasted for as long as was asked.
   */
  boolean follow(
      String query, String version, Runnable opened, BiConsumer<String, JsonNode> events) {
    // Without pings, the only sign of a dead connection is an answer that does not end in time.
    int least = transport.isPinged() ? 300 : 20;
    Duration time = Duration.ofSeconds(ThreadLocalRandom.current().nextInt(least, least * 3 / 2));
    String path =
        "%s&watch=true&allowWatchBookmarks=true&resourceVersion=%s&timeoutSeconds=%d"
            .formatted(query, Resource.escape(version), time.toSeconds());
    long start = System.nanoTime();
    transport.stream(
        transport.request(path, whole ? ApiServer.JSON : ApiServer.METADATA),
        time.plus(GRACE),
        opened,
        line -> {
          JsonNode event = Json.parse(line);
          JsonNode object = event.path("object");
          if (event.path("type").asText().equals("ERROR")) {
            throw Replies.refusal(object.path("code").asInt(500), Json.bytes(object));
          }
          events.accept(event.path("type").asText(), object);
        });
    return System.nanoTime() - start >= time.minusSeconds(1).toNanos();
  }
}
