package dev.kiln.operator.server;

import dev.kiln.engine.Engine;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Schemas;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.prepare.RenderTools;
import dev.kiln.operator.reconcile.Controller;
import dev.kiln.operator.reconcile.ControllerSettings;
import dev.kiln.operator.render.Lanes;
import dev.kiln.operator.render.Renderer;
import dev.kiln.operator.report.Meters;
import dev.kiln.sources.Sources;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The whole operator. It serves HTTP from the start, and reconciles whenever it is the leader. */
public final class OperatorServer {
  private static final Logger LOG = LoggerFactory.getLogger(OperatorServer.class);
  private static final Duration TICK = Duration.ofSeconds(1);

  /**
   * How the operator runs.
   *
   * @param listen null to serve no HTTP
   * @param lease null to reconcile without an election
   * @param webhookSecret empty to refuse every push
   * @param renderTime the longest that one program may run
   */
  public record Settings(
      ControllerSettings controller,
      Sources.Settings sources,
      @Nullable InetSocketAddress listen,
      Election.@Nullable Lease lease,
      String webhookSecret,
      Duration renderTime) {
    @Override
    public String toString() {
      return "Settings of " + controller;
    }
  }

  private final KubernetesClient client;
  private final Settings settings;
  private final ApiServer server;
  private final RenderTools tools;
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Meters meters = new Meters(registry);
  private final Semaphore news = new Semaphore(0);
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile boolean stopping;
  private volatile boolean leading;
  private volatile boolean ready;

  public OperatorServer(KubernetesClient client, Settings settings) {
    this.client = client;
    this.settings = settings;
    server = new ApiServer(client);
    Runtime runtime = Runtime.getRuntime();
    tools =
        new RenderTools(
            new Sources(settings.sources()),
            new Renderer(new Engine()),
            new Lanes(runtime.maxMemory(), settings.renderTime()),
            Schemas.of(server));
    Gauge.builder("kiln.leader", () -> leading ? 1 : 0)
        .description("1 if this process reconciles, else 0.")
        .register(registry);
    Gauge.builder("kiln.heap.used", () -> runtime.totalMemory() - runtime.freeMemory())
        .baseUnit("bytes")
        .description("The heap in use.")
        .register(registry);
    Gauge.builder("kiln.heap.max", runtime::maxMemory)
        .baseUnit("bytes")
        .description("The heap's limit.")
        .register(registry);
  }

  /**
   * Runs until {@link #stop}.
   *
   * @throws IOException if the address cannot be listened on
   */
  public void run() throws IOException, InterruptedException {
    var webhook =
        new PushWebhook(
            settings.webhookSecret(),
            new Pushes(server, settings.controller().namespaces())::reconcile);
    try (Endpoints _ =
        settings.listen() == null
            ? null
            : new Endpoints(settings.listen(), () -> ready, this::scrape, webhook)) {
      LOG.info("{}", role());
      String told = "";
      while (!stopping) {
        try {
          serveOneTerm();
          told = "";
        } catch (RuntimeException e) {
          String why = explain(e);
          if (ready || !why.equals(told)) {
            LOG.error("cannot reconcile, and trying again: {}", why);
          }
          told = why;
          ready = false;
          pause();
        }
      }
    } finally {
      ended.countDown();
    }
  }

  private String role() {
    ControllerSettings controller = settings.controller();
    Election.Lease lease = settings.lease();
    return "taking the KclSources of %s in %s, %s; the webhook is %s"
        .formatted(
            controller.shard().isEmpty() ? "no shard" : "the shard " + controller.shard(),
            controller.namespaces().isEmpty()
                ? "all namespaces"
                : String.join(", ", controller.namespaces()),
            lease == null
                ? "with no lease"
                : "under the lease " + lease.namespace() + "/" + lease.name(),
            settings.webhookSecret().isEmpty() ? "off" : "on");
  }

  private static String explain(RuntimeException failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
  }

  private void serveOneTerm() throws InterruptedException {
    String namespace = settings.controller().namespaces().stream().findFirst().orElse("");
    if (server.get(Resource.KCL_SOURCES.collection(namespace) + "?limit=1").isEmpty()) {
      throw new IllegalStateException(
          "the cluster has no CRD for KclSource; install it with `kubectl apply -k deploy`");
    }
    try (Election election =
        settings.lease() == null
            ? null
            : new Election(client, server, settings.lease(), news::release)) {
      BooleanSupplier elected = () -> election == null || election.isLeading();
      while (!stopping && election != null && election.isStandingBy()) {
        ready = election.seesLeader();
        pause();
      }
      if (!stopping && elected.getAsBoolean()) {
        lead(elected);
      }
      if (!stopping) {
        pause();
      }
    }
  }

  private void lead(BooleanSupplier elected) throws InterruptedException {
    try (var controller = new Controller(client, server, settings.controller(), tools, meters)) {
      controller.start();
      leading = true;
      ready = true;
      LOG.info("reconciling");
      while (!stopping && elected.getAsBoolean() && controller.isAlive()) {
        pause();
      }
      if (!elected.getAsBoolean()) {
        LOG.warn("lost the lease, and standing by");
        controller.abort();
      } else if (!controller.isAlive()) {
        LOG.warn("the watch of KclSources has ended, and starting again");
        ready = false;
      }
    } finally {
      leading = false;
    }
  }

  private void pause() throws InterruptedException {
    if (news.tryAcquire(TICK.toMillis(), TimeUnit.MILLISECONDS)) {
      news.drainPermits();
    }
  }

  private String scrape() {
    meters.refresh();
    return registry.scrape();
  }

  /** Finishes the work under way, then gives up the lease. */
  public void stop() throws InterruptedException {
    LOG.info("stopping");
    stopping = true;
    news.release();
    ended.await();
  }
}
