package dev.kiln.operator.server;

import dev.kiln.engine.Engine;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Schemas;
import dev.kiln.operator.dispatch.Controller;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.prepare.RenderTools;
import dev.kiln.operator.reconcile.ControllerSettings;
import dev.kiln.operator.render.Lanes;
import dev.kiln.operator.render.Renderer;
import dev.kiln.operator.report.Faults;
import dev.kiln.operator.report.Meters;
import dev.kiln.sources.Sources;
import io.fabric8.kubernetes.client.Config;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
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
   * @param renderTime the CPU time that one program may use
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

  private final Destination destination;
  private final Liveness liveness;
  private final Settings settings;
  private final ApiServer server;
  private final RenderTools tools;
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Meters meters = new Meters(registry);
  private final Semaphore news = new Semaphore(0);
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile boolean stopping;
  private volatile @Nullable Controller leading;
  private volatile boolean ready;

  /** Takes what reads the kubeconfig, as a new process would. */
  public OperatorServer(Supplier<Config> kubeconfig, Settings settings) {
    destination = new Destination(kubeconfig.get());
    liveness = new Liveness(InstantSource.system(), () -> canStart(kubeconfig));
    meters.watches(destination::watchStates);
    this.settings = settings;
    server = destination.server();
    Runtime runtime = Runtime.getRuntime();
    tools =
        new RenderTools(
            new Sources(settings.sources()),
            new Renderer(new Engine()),
            new Lanes(runtime.maxMemory(), settings.renderTime()),
            Schemas.of(server));
    Gauge.builder("kiln.leader", () -> leading == null ? 0 : 1)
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
            new Pushes(
                    server, settings.controller().namespaces(), () -> Optional.ofNullable(leading))
                ::reconcile);
    Election.Lease lease = settings.lease();
    try (destination;
        Destination forLease = lease == null ? null : destination.apart(lease.requestTimeout());
        Liveness _ = liveness.start();
        HeapKeeper _ = new HeapKeeper().start();
        Endpoints _ =
            settings.listen() == null
                ? null
                : new Endpoints(
                    settings.listen(), liveness::ailment, () -> ready, this::scrape, webhook)) {
      LOG.info("{}", role());
      String told = "";
      while (!stopping) {
        try {
          serveOneTerm(forLease);
          told = "";
        } catch (RuntimeException e) {
          String why = Faults.rootMessage(e);
          if (!(e instanceof ApiException api && api.is(Refusal.NoAnswer.class))) {
            liveness.excuse();
          }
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

  private boolean canStart(Supplier<Config> kubeconfig) {
    try (var fresh = new Destination(kubeconfig.get())) {
      requireCrd(fresh.server());
      return true;
    } catch (RuntimeException e) {
      return false;
    }
  }

  private void requireCrd(ApiServer at) {
    String namespace = settings.controller().namespaces().stream().findFirst().orElse("");
    if (at.getIfServed(Resource.KCL_SOURCES.collection(namespace) + "?limit=1").isEmpty()) {
      throw new IllegalStateException(
          "the cluster has no CRD for KclSource; install it with `kubectl apply -k deploy`");
    }
  }

  private void serveOneTerm(@Nullable Destination forLease) throws InterruptedException {
    requireCrd(server);
    Election.Lease lease = settings.lease();
    try (Election election =
        forLease == null || lease == null ? null : new Election(forLease, lease, news::release)) {
      BooleanSupplier elected = () -> election == null || election.isLeading();
      while (!stopping && election != null && election.isStandingBy()) {
        ready = election.seesLeader();
        if (ready || election.isRefused()) {
          liveness.excuse();
        }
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
    try (var controller =
        new Controller(destination, settings.controller(), tools, meters, elected, news::release)) {
      leading = controller;
      String told = null;
      while (!stopping && elected.getAsBoolean()) {
        Controller.State state = controller.advance();
        ready = state instanceof Controller.State.Reconciling;
        if (!(state instanceof Controller.State.CutOff)) {
          liveness.excuse();
        }
        if (!state.describe().equals(told)) {
          told = state.describe();
          (ready || state instanceof Controller.State.Listing ? LOG.atInfo() : LOG.atWarn())
              .log("{}", told);
        }
        pause();
      }
      if (!elected.getAsBoolean()) {
        LOG.warn("lost the lease, and standing by");
        controller.abort();
      }
    } finally {
      leading = null;
      ready = false;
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
