package dev.kiln.web;

import dev.kiln.view.View;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.web.page.Links;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.util.JavalinBindException;
import java.util.function.Consumer;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** Serves the pages of one {@link View} on loopback. */
public final class WebServer implements AutoCloseable {
  private final Gate gate = new Gate();
  private final Javalin server;

  /**
   * Starts to listen.
   *
   * @param cluster names the cluster on every page
   * @param port 0 for any that is free
   * @param faults hears of failures that are Kiln's own
   * @throws ViewException if the port cannot be had
   */
  public WebServer(View view, String cluster, int port, Consumer<Throwable> faults) {
    var routes = new Routes(view, new Links(gate.path()), cluster, faults);
    var threads = new QueuedThreadPool();
    // A stream of changes never ends by itself, so a stop need not wait long for it.
    threads.setStopTimeout(200);
    server =
        Javalin.create(config -> {
          config.startup.showJavalinBanner = false;
          config.startup.startupWatcherEnabled = false;
          config.jetty.threadPool = threads;
          config.http.compressionStrategy = CompressionStrategy.NONE;
          config.routes.before(gate::check);
          routes.addTo(config.routes);
        });
    try {
      server.start(Gate.HOST, port);
    } catch (JavalinBindException e) {
      throw new ViewException(
          "cannot listen on %s:%d, which is in use or reserved; give another --port, or none"
              .formatted(Gate.HOST, port));
    }
  }

  /** Returns the address that lets a browser in. Whoever has it can act as the user. */
  public String address() {
    return gate.address(server.port());
  }

  @Override
  public void close() {
    server.stop();
  }
}
