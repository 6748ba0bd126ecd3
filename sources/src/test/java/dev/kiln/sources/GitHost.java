package dev.kiln.sources;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Repositories made by {@code git}, and served over HTTP by {@code git http-backend}. */
public final class GitHost implements HttpHandler {
  final AtomicInteger packsSent = new AtomicInteger();
  public final AtomicLong bytesSent = new AtomicLong();
  volatile String requiredAuthorization = "";
  volatile boolean oldProtocol;
  private final Path root;

  public GitHost(Path root) throws IOException {
    this.root = Files.createDirectories(root);
  }

  public Path folder(String repository) throws Exception {
    Path folder = root.resolve(repository);
    if (!Files.exists(folder)) {
      Fixtures.run(Files.createDirectories(folder), "git", "init", "-q", "-b", "main");
    }
    return folder;
  }

  public String git(String repository, String... arguments) throws Exception {
    return Fixtures.run(
        folder(repository),
        Stream.concat(Stream.of("git"), Stream.of(arguments)).toArray(String[]::new));
  }

  /** Commits these files on top of what is there, and returns the commit's id. */
  public String commit(String repository, Map<String, String> files) throws Exception {
    Fixtures.write(folder(repository), files);
    git(repository, "add", "-A");
    git(repository, "commit", "-q", "--allow-empty", "-m", "Change");
    return git(repository, "rev-parse", "HEAD");
  }

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    if (!WebServer.authorization(exchange).equals(requiredAuthorization)) {
      WebServer.reply(exchange, 401, "", "WWW-Authenticate", "Basic realm=\"git\"");
      return;
    }
    var backend =
        new ProcessBuilder("git", "http-backend").redirectError(ProcessBuilder.Redirect.DISCARD);
    backend
        .environment()
        .putAll(
            Map.of(
                "GIT_PROJECT_ROOT", root.toString(),
                "GIT_HTTP_EXPORT_ALL", "1",
                "REQUEST_METHOD", exchange.getRequestMethod(),
                "PATH_INFO", exchange.getRequestURI().getPath(),
                "QUERY_STRING", Objects.requireNonNullElse(exchange.getRequestURI().getQuery(), ""),
                "CONTENT_TYPE", header(exchange, "Content-Type"),
                "HTTP_CONTENT_ENCODING", header(exchange, "Content-Encoding"),
                "GIT_PROTOCOL", oldProtocol ? "" : header(exchange, "Git-Protocol")));
    Process process = backend.start();
    try (var in = process.getOutputStream()) {
      exchange.getRequestBody().transferTo(in);
    }
    String[] answer =
        new String(process.getInputStream().readAllBytes(), ISO_8859_1).split("\r\n\r\n", 2);
    int status = 200;
    for (String line : answer[0].lines().toList()) {
      String[] header = line.split(": ", 2);
      status = header[0].equals("Status") ? Integer.parseInt(header[1].substring(0, 3)) : status;
      exchange.getResponseHeaders().set(header[0], header[1]);
    }
    if (answer[1].contains("\1PACK")) {
      packsSent.incrementAndGet();
    }
    bytesSent.addAndGet(answer[1].length());
    WebServer.reply(exchange, status, answer[1].getBytes(ISO_8859_1));
  }

  private static String header(HttpExchange exchange, String name) {
    return Objects.requireNonNullElse(exchange.getRequestHeaders().getFirst(name), "");
  }
}
