package dev.kiln.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.view.fleet.Changes;
import io.javalin.http.Context;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;

/**
 * Tells a browser the count of changes, as server-sent events.
 *
 * <p>It keeps its request's thread. Javalin's own events are asynchronous, and Jetty recycles such
 * a request when its browser leaves. Javalin may then fail on it in an endless loop.
 */
record ChangeStream(Changes changes) {
  /** A page is told to look again this often, as ages and the health of objects have no watch. */
  private static final Duration TICK = Duration.ofSeconds(5);

  /** Changes that come faster than this are told of together. */
  private static final Duration PAUSE = Duration.ofMillis(250);

  void serve(Context request) {
    request.contentType("text/event-stream").header("Connection", "close");
    try {
      OutputStream browser = request.res().getOutputStream();
      for (int seen = changes.count(); ; seen = changes.await(seen, TICK)) {
        browser.write(("data: " + seen + "\n\n").getBytes(UTF_8));
        browser.flush();
        Thread.sleep(PAUSE);
      }
    } catch (IOException _) {
      // The browser has left the page.
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
  }
}
