package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.Threads;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.api.config.Cloner;
import io.javaoperatorsdk.operator.api.reconciler.Cleaner;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.DeleteControl;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.health.InformerHealthIndicator;
import io.javaoperatorsdk.operator.health.InformerWrappingEventSourceHealthIndicator;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.retry.GenericRetry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of the SDK: it lists the KclSources once, follows them, and queues their passes. */
final class Dispatch implements Reconciler<KclSource>, Cleaner<KclSource> {
  private static final Duration GRACE = Duration.ofSeconds(25);

  /** An informer reconnects within seconds after an ordinary end of its watch. */
  private static final Duration RECONNECTING = Duration.ofSeconds(15);

  private final KclSourceReconciler reconciler;
  private final BooleanSupplier trusted;
  private final KubernetesClient client;
  private final ExecutorService workers;
  private final QueueBridge queue;
  private final Operator operator;
  private final CompletableFuture<Boolean> started = new CompletableFuture<>();
  private volatile @Nullable OtherSources others;
  private volatile boolean informerEnded;
  private boolean handedOver;
  private Instant lastWatching = Instant.now();

  /**
   * Starts in the background.
   *
   * @param client is closed with this
   * @param trusted tells whether a pass may start
   * @param changed hears that the start has ended, or that an informer has
   */
  Dispatch(
      KubernetesClient client,
      ControllerSettings settings,
      KclSourceReconciler reconciler,
      BooleanSupplier trusted,
      Runnable changed) {
    this.client = client;
    this.reconciler = reconciler;
    this.trusted = trusted;
    queue = new QueueBridge(reconciler::sourceChanged);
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
                .withInformerStoppedHandler((_, _) -> {
                  informerEnded = true;
                  changed.run();
                }));
    operator.register(
        this,
        configuration -> {
          configuration
              .withName(Names.FIELD_MANAGER)
              .withFinalizer(Names.FINALIZER)
              .withGenerationAware(false)
              .withGenericFilter(settings::takes)
              .withOnUpdateFilter(Dispatch::matters)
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
    Thread.startVirtualThread(() -> {
      try {
        operator.start();
        var _ = sources();
        started.complete(true);
      } catch (RuntimeException e) {
        started.completeExceptionally(e);
      }
      changed.run();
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

  @Override
  public List<EventSource<?, KclSource>> prepareEventSources(
      EventSourceContext<KclSource> context) {
    others = reconciler.index(context.getPrimaryCache());
    return List.of(queue);
  }

  /** The first call comes once the list is whole, and before any pass has begun. */
  private synchronized OtherSources sources() {
    OtherSources listed = Objects.requireNonNull(others);
    if (!handedOver) {
      handedOver = true;
      reconciler.relisted(listed, queue::wake);
    }
    return listed;
  }

  @Override
  public UpdateControl<KclSource> reconcile(KclSource source, Context<KclSource> context) {
    return trusted.getAsBoolean()
        ? reconciler.reconcile(source, sources())
        : UpdateControl.<KclSource>noUpdate().rescheduleAfter(Duration.ofSeconds(1));
  }

  @Override
  public DeleteControl cleanup(KclSource source, Context<KclSource> context) {
    return trusted.getAsBoolean()
        ? reconciler.cleanup(source, sources())
        : DeleteControl.noFinalizerRemoval().rescheduleAfter(Duration.ofSeconds(1));
  }

  boolean isStarting() {
    return !started.isDone();
  }

  /** Returns why the KclSources could not be listed, if they could not. */
  Optional<Throwable> failure() {
    return started.isCompletedExceptionally()
        ? Optional.of(started.exceptionNow())
        : Optional.empty();
  }

  /** Tells whether an informer has ended, or cannot get its watch back. Ask every few seconds. */
  boolean hasLostItsWatch() {
    if (isStarting()
        || failure().isPresent()
        || informers().allMatch(InformerHealthIndicator::isWatching)) {
      lastWatching = Instant.now();
    }
    return !isStarting()
        && (informerEnded || Instant.now().isAfter(lastWatching.plus(RECONNECTING)));
  }

  private Stream<InformerHealthIndicator> informers() {
    return operator.getRegisteredController(Names.FIELD_MANAGER).stream()
        .flatMap(controller ->
            controller
                .getControllerHealthInfo()
                .informerEventSourceHealthIndicators()
                .values()
                .stream())
        .map(InformerWrappingEventSourceHealthIndicator::informerHealthIndicators)
        .flatMap(indicators -> indicators.values().stream());
  }

  /** Interrupts the passes under way. */
  void abort() {
    workers.shutdownNow();
  }

  /** Lets the passes under way finish, and starts no more. */
  void close() {
    if (isStarting()) {
      // Closing the client ends the informers that the start is waiting for.
      abort();
      client.close();
    }
    Threads.await(started.exceptionally(_ -> false));
    operator.stop();
    // The SDK leaves this running, and with it the informers' caches alive.
    operator
        .getConfigurationService()
        .getExecutorServiceManager()
        .scheduledExecutorService()
        .shutdownNow();
    client.close();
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
