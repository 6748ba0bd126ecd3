package dev.kiln.operator.dispatch;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.reconcile.ControllerSettings;
import dev.kiln.operator.reconcile.Driver;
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
import io.javaoperatorsdk.operator.processing.event.source.IndexerResourceCache;
import io.javaoperatorsdk.operator.processing.retry.GenericRetry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of the SDK: it lists the KclSources once, follows them, and queues their passes. */
final class Dispatch implements Reconciler<KclSource>, Cleaner<KclSource> {
  private static final Duration GRACE = Duration.ofSeconds(25);

  /** An informer reconnects within seconds after an ordinary end of its watch. */
  private static final Duration RECONNECTING = Duration.ofSeconds(15);

  private final Driver driver;
  private final Function<IndexerResourceCache<KclSource>, CachedSources> indexing;
  private final BooleanSupplier trusted;
  private final KubernetesClient client;
  private final Workers workers;
  private final QueueBridge queue;
  private final Alarms alarms;
  private final Operator operator;
  private final CompletableFuture<Boolean> started = new CompletableFuture<>();
  private volatile @Nullable CachedSources directory;
  private volatile boolean informerEnded;
  private volatile boolean handedOver;
  private Instant lastWatching = Instant.now();

  /**
   * Starts in the background.
   *
   * @param trusted tells whether a pass may start
   * @param changed hears that the start has ended, or that an informer has
   */
  Dispatch(
      Destination destination,
      ControllerSettings settings,
      Driver driver,
      BooleanSupplier trusted,
      Runnable changed) {
    client = destination.openInformerClient();
    this.driver = driver;
    indexing = cache -> new CachedSources(cache, settings.namespaces(), destination.server());
    this.trusted = trusted;
    queue = new QueueBridge(this::sourceChanged);
    alarms = new Alarms(queue::wake);
    workers = new Workers(settings.workers(), this::wake);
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
              .withReconciliationMaxInterval(null)
              .withGenericFilter(settings::takes)
              .withOnUpdateFilter(Driver::matters)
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

  @Override
  public List<EventSource<?, KclSource>> prepareEventSources(
      EventSourceContext<KclSource> context) {
    directory = indexing.apply(context.getPrimaryCache());
    return List.of(queue);
  }

  /** The first call comes once the list is whole, and before any pass has begun. */
  private synchronized Directory sources() {
    Directory listed = Objects.requireNonNull(directory);
    if (!handedOver) {
      handedOver = true;
      driver.relisted(listed);
    }
    return listed;
  }

  @Override
  public UpdateControl<KclSource> reconcile(KclSource source, Context<KclSource> context) {
    alarms.set(source.key(), pass(source).wakeAt());
    return UpdateControl.noUpdate();
  }

  @Override
  public DeleteControl cleanup(KclSource source, Context<KclSource> context) {
    Driver.Next next = pass(source);
    alarms.set(source.key(), next.wakeAt());
    return next.finished() ? DeleteControl.defaultDelete() : DeleteControl.noFinalizerRemoval();
  }

  private Driver.Next pass(KclSource source) {
    return trusted.getAsBoolean()
        ? workers.run(source, () -> driver.pass(source, sources()))
        : new Driver.Next(false, Instant.now().plusSeconds(1));
  }

  private void sourceChanged(String key, @Nullable KclSource before, @Nullable KclSource after) {
    if (after == null) {
      alarms.set(key, Instant.MAX);
    }
    driver.sourceChanged(key, before, after);
  }

  /**
   * Queues a pass of {@code namespace/name}. Until the start, every source is about to have one.
   */
  void wake(String key) {
    if (handedOver) {
      queue.wake(key);
    }
  }

  boolean hasRoom() {
    return workers.haveRoom();
  }

  /** Returns the KclSources of all shards, if the informer can be trusted to have them. */
  Optional<Stream<KclSource>> listed() {
    return Optional.ofNullable(directory)
        .filter(_ -> handedOver && !informerEnded && trusted.getAsBoolean())
        .map(all -> all.cache().list());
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
    alarms.close();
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
