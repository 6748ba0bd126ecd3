package dev.kiln.operator.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The operator's HTTP server. */
final class Endpoints implements AutoCloseable {
  /** A status, with plain text. */
  record Answer(int status, String text) {}

  private static final Logger LOG = LoggerFactory.getLogger(Endpoints.class);

  private final HttpServer http;

  Endpoints(
      InetSocketAddress address,
      Supplier<Optional<String>> ailment,
      BooleanSupplier ready,
      Supplier<String> metrics,
      PushWebhook webhook)
      throws IOException {
    // Without these, the JDK's server waits for a slow client for ever, and takes any number.
    System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "30");
    System.getProperties().putIfAbsent("jdk.httpserver.maxConnections", "256");
    http = HttpServer.create(address, 0);
    http.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
    http.createContext(
        "/",
        exchange -> {
          try (exchange) {
            send(
                exchange,
                switch (exchange.getRequestURI().getPath()) {
                  case "/healthz" ->
                      ailment
                          .get()
                          .map(why -> new Answer(503, why + "\n"))
                          .orElse(new Answer(200, "ok\n"));
                  case "/readyz" ->
                      ready.getAsBoolean()
                          ? new Answer(200, "ok\n")
                          : new Answer(503, "not ready\n");
                  case "/metrics" -> new Answer(200, metrics.get());
                  case "/webhook" ->
                      webhook.receive(
                          exchange.getRequestMethod(),
                          exchange.getRequestHeaders(),
                          exchange.getRequestBody());
                  default -> new Answer(404, "not found\n");
                });
          }
        });
    http.start();
    LOG.info("listening on {}:{}", address.getHostString(), http.getAddress().getPort());
  }

  private static void send(HttpExchange exchange, Answer answer) throws IOException {
    byte[] body = answer.text().getBytes(UTF_8);
    exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
    exchange.sendResponseHeaders(answer.status(), body.length);
    exchange.getResponseBody().write(body);
  }

  @Override
  public void close() {
    http.stop(0);
  }
}
