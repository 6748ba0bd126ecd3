package dev.kiln.e2e.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Stands between an operator and the API server, and fails as a test tells it to. */
public final class FaultyProxy implements AutoCloseable {
  /** Decides what becomes of a request. It may block. */
  @FunctionalInterface
  public interface Script {
    Script PASS = (_, _) -> 0;

    /** Returns the status to answer with, or 0 to pass the request on. */
    int decide(String method, String uri);
  }

  private final String upstream;
  private final HttpClient client;
  private final HttpServer server;
  private final Set<Thread> watches = ConcurrentHashMap.newKeySet();
  private volatile Script script = Script.PASS;

  public FaultyProxy(ControlPlane cluster) {
    upstream = cluster.url();
    client =
        HttpClient.newBuilder()
            .sslContext(cluster.tls().context())
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();
    var https = Io.get(HttpsServer::create);
    https.setHttpsConfigurator(new HttpsConfigurator(cluster.tls().context()));
    server = Io.serve(https, this::handle);
  }

  public String url() {
    return "https://127.0.0.1:" + server.getAddress().getPort();
  }

  public void follow(Script next) {
    script = next;
  }

  public void dropWatches() {
    watches.forEach(Thread::interrupt);
  }

  private void handle(HttpExchange exchange) throws IOException {
    String uri = exchange.getRequestURI().toString();
    byte[] body = exchange.getRequestBody().readAllBytes();
    int status = script.decide(exchange.getRequestMethod(), uri);
    if (status != 0) {
      if (status == 429) {
        exchange.getResponseHeaders().set("Retry-After", "1");
      }
      Io.reply(
          exchange,
          status,
          "application/json",
          "{\"kind\":\"Status\",\"apiVersion\":\"v1\",\"message\":\"injected\",\"code\":%d}"
              .formatted(status)
              .getBytes(UTF_8));
      return;
    }
    var request =
        HttpRequest.newBuilder(URI.create(upstream + uri))
            .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body));
    for (String name :
        List.of("Authorization", "Accept", "Content-Type", "Impersonate-User", "User-Agent")) {
      exchange
          .getRequestHeaders()
          .getOrDefault(name, List.of())
          .forEach(value -> request.header(name, value));
    }
    if (uri.contains("watch=true")) {
      watches.add(Thread.currentThread());
    }
    try {
      relay(client.send(request.build(), HttpResponse.BodyHandlers.ofInputStream()), exchange);
    } catch (InterruptedException e) {
      throw new IOException("dropped", e);
    } finally {
      watches.remove(Thread.currentThread());
    }
  }

  private static void relay(HttpResponse<InputStream> response, HttpExchange exchange)
      throws IOException {
    response
        .headers()
        .firstValue("Content-Type")
        .ifPresent(type -> exchange.getResponseHeaders().set("Content-Type", type));
    exchange.sendResponseHeaders(response.statusCode(), 0);
    exchange.getResponseBody().flush();
    try (InputStream in = response.body()) {
      byte[] buffer = new byte[16_384];
      for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
        exchange.getResponseBody().write(buffer, 0, read);
        exchange.getResponseBody().flush();
      }
    }
  }

  @Override
  public void close() {
    server.stop(0);
    client.shutdownNow();
  }
}
