package dev.kiln.e2e.rig;

import static dev.kiln.e2e.rig.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;

/** The built jar's {@code kiln operator}, under the RBAC of deploy/. */
public final class Operator implements AutoCloseable {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
  public static final List<String> QUICK_START =
      List.of("-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");
  private static final AtomicInteger COUNT = new AtomicInteger();

  private final int port = Program.freePort();
  private final Path log;
  private final Path kubeconfig;
  private final Path cache;
  private final List<String> command = new ArrayList<>();
  private final Map<String, String> environment;
  private Program program;

  public Operator(ControlPlane cluster, String... flags) {
    this(cluster, cluster.url(), QUICK_START, Map.of(), flags);
  }

  /** Starts one that reaches the API server through a proxy. */
  public Operator(ControlPlane cluster, FaultyProxy proxy, String... flags) {
    this(cluster, proxy.url(), QUICK_START, Map.of(), flags);
  }

  /** Starts one that reaches the API server through a load balancer. */
  public Operator(ControlPlane cluster, LoadBalancer balancer, String... flags) {
    this(cluster, balancer.url(), QUICK_START, Map.of(), flags);
  }

  public Operator(
      ControlPlane cluster,
      String server,
      List<String> jvmFlags,
      Map<String, String> variables,
      String... flags) {
    String name = "operator-" + COUNT.incrementAndGet();
    log = cluster.folder().resolve(name + ".log");
    cache = cluster.folder().resolve(name + "-cache");
    kubeconfig = cluster.operatorConfig(name, server);
    // Unless a test has a registry, a bare dependency is looked for where nothing listens.
    environment =
        new HashMap<>(
            Map.of("KPM_REG", "127.0.0.1:" + Program.freePort(), "OCI_REG_PLAIN_HTTP", "on"));
    environment.putAll(variables);
    command.add(Launcher.JAVA);
    command.addAll(jvmFlags);
    command.addAll(
        List.of(
            "-jar",
            Checkout.JAR,
            "operator",
            "--listen=127.0.0.1:" + port,
            "--kubeconfig=" + kubeconfig,
            "--cache-dir=" + cache));
    command.addAll(List.of(flags));
    start();
  }

  /** Starts the process again, with the same cache, and returns when it is ready. */
  public void start() {
    program = Program.start(log, environment, command);
    await(() -> assertThat(get("/readyz").statusCode()).as(program::log).isEqualTo(200));
  }

  /** Rewrites the operator's kubeconfig, and returns its path. */
  public Path editKubeconfig(UnaryOperator<String> edit) {
    return Io.get(() -> Files.writeString(kubeconfig, edit.apply(Files.readString(kubeconfig))));
  }

  public Path cache() {
    return cache;
  }

  public void kill() {
    program.close();
  }

  public Program program() {
    return program;
  }

  public HttpResponse<String> get(String path) {
    return send(request(path));
  }

  public HttpResponse<String> post(String path, String body, String... headers) {
    return send(request(path).headers(headers).POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
  }

  private static HttpResponse<String> send(HttpRequest.Builder request) {
    return Io.get(() -> HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString()));
  }

  public boolean isLeader() {
    return get("/metrics").body().contains("\nkiln_leader 1");
  }

  @Override
  public void close() {
    kill();
  }
}
