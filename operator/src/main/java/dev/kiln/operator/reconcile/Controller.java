package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.prepare.RenderTools;
import dev.kiln.operator.report.Meters;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.api.config.Cloner;
import io.javaoperatorsdk.operator.processing.retry.GenericRetry;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Reconciles KclSources for one term as leader. */
public final class Controller implements AutoCloseable {
  private static final Duration GRACE = Duration.ofSeconds(25);

  private final KclSourceReconciler reconciler;
  private final ExecutorService workers;
  private final Operator operator;
  private volatile boolean alive = true;

  /** Prepares a controller. It shares the client, and never closes it. */
  public Controller(
      KubernetesClient client,
      ApiServer server,
      ControllerSettings settings,
      RenderTools tools,
      Meters meters) {
    reconciler = new KclSourceReconciler(settings, server, tools, meters);
    workers = Executors.newFixedThreadPool(settings.workers(), Thread.ofVirtual().factory());
    operator =
        new Operator(configuration ->
            configuration
                .withKubernetesClient(client)
                .withCloseClientOnStop(false)
                .withExecutorService(workers)
                .withResourceCloner(new ShallowCloner())
                .withUseSSAToPatchPrimaryResource(false)
                .withReconciliationTerminationTimeout(GRACE)
                .withInformerStoppedHandler((_, _) -> alive = false));
    operator.register(
        reconciler,
        configuration -> {
          configuration
              .withName(Names.FIELD_MANAGER)
              .withFinalizer(Names.FINALIZER)
              .withGenerationAware(false)
              .withGenericFilter(settings::takes)
              .withOnUpdateFilter(Controller::matters)
              .withInformerListLimit(500L)
              .withRetry(
                  new GenericRetry()
                      .setInitialInterval(500)
                      .setMaxInterval(15_000)
                      .withoutMaxAttempts());
          if (!settings.namespaces().isEmpty()) {
            configuration.settingNamespaces(settings.namespaces());
          }
        });
  }

  /** Everything about a KclSource matters but its status. */
  private static boolean matters(KclSource after, KclSource before) {
    var a = after.getMetadata();
    var b = before.getMetadata();
    return !(a.getUid().equals(b.getUid())
        && a.getGeneration().equals(b.getGeneration())
        && a.getFinalizers().equals(b.getFinalizers())
        && Objects.equals(a.getLabels(), b.getLabels())
        && Objects.equals(a.getAnnotations(), b.getAnnotations())
        && Objects.equals(a.getDeletionTimestamp(), b.getDeletionTimestamp()));
  }

  /** Returns once the KclSources are listed, or throws if they cannot be. */
  public void start() {
    operator.start();
  }

  /** Tells whether the KclSources are still being followed. */
  public boolean isAlive() {
    return alive;
  }

  /** Interrupts the work under way, since another process may be the leader by now. */
  public void abort() {
    workers.shutdownNow();
  }

  /** Lets the work under way finish, and starts no more. */
  @Override
  public void close() {
    operator.stop();
    reconciler.close();
  }

  /** A spec and a status are immutable, so a copy needs no round trip through JSON. */
  private static final class ShallowCloner implements Cloner {
    @Override
    @SuppressWarnings("unchecked") // This operator has one kind of resource.
    public <R extends HasMetadata> R clone(R resource) {
      var source = (KclSource) resource;
      var copy = new KclSource();
      copy.setMetadata(source.getMetadata().toBuilder().build());
      copy.copySpec(source);
      copy.setStatus(source.getStatus());
      return (R) copy;
    }
  }
}
