package dev.kiln.sources;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;

/** A server on loopback that records each request, with its {@code Authorization} header. */
public final class WebServer implements AutoCloseable {
  final List<String> requests = new CopyOnWriteArrayList<>();
  private final HttpServer server;

  public WebServer(HttpHandler handler) throws IOException {
    this(HttpServer.create(), handler);
  }

  WebServer(HttpServer server, HttpHandler handler) throws IOException {
    this(server, InetAddress.getLoopbackAddress(), handler);
  }

  WebServer(HttpServer server, InetAddress loopback, HttpHandler handler) throws IOException {
    this.server = server;
    server.bind(new InetSocketAddress(loopback, 0), 100);
    server.setExecutor(Executors.newCachedThreadPool(Thread.ofPlatform().daemon().factory()));
    server.createContext(
        "/",
        exchange -> {
          requests.add(
              exchange.getRequestMethod()
                  + " "
                  + exchange.getRequestURI()
                  + " "
                  + authorization(exchange));
          try (exchange) {
            handler.handle(exchange);
          }
        });
    server.start();
  }

  public String host() {
    return server.getAddress().getAddress().getHostAddress() + ":" + server.getAddress().getPort();
  }

  static String authorization(HttpExchange exchange) {
    return Objects.requireNonNullElse(exchange.getRequestHeaders().getFirst("Authorization"), "");
  }

  /** Answers with a status, a body, and pairs of a header's name and value. */
  static void reply(HttpExchange exchange, int status, byte[] body, String... headers)
      throws IOException {
    for (int i = 0; i < headers.length; i += 2) {
      exchange.getResponseHeaders().set(headers[i], headers[i + 1]);
    }
    boolean empty = body.length == 0 || exchange.getRequestMethod().equals("HEAD");
    exchange.sendResponseHeaders(status, empty ? -1 : body.length);
    if (!empty) {
      exchange.getResponseBody().write(body);
    }
  }

  static void reply(HttpExchange exchange, int status, String body, String... headers)
      throws IOException {
    reply(exchange, status, body.getBytes(UTF_8), headers);
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
