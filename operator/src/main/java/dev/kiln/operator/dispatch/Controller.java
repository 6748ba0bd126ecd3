package dev.kiln.operator.dispatch;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.cluster.WatchState;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.notify.Notifier;
import dev.kiln.operator.prepare.LiveLinks;
import dev.kiln.operator.prepare.LookupWatches;
import dev.kiln.operator.prepare.ReferenceWatch;
import dev.kiln.operator.prepare.RenderLoops;
import dev.kiln.operator.prepare.RenderTools;
import dev.kiln.operator.reconcile.ControllerSettings;
import dev.kiln.operator.reconcile.Driver;
import dev.kiln.operator.report.Faults;
import dev.kiln.operator.report.Meters;
import dev.kiln.operator.wake.Backlog;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.KindWatch;
import dev.kiln.operator.wake.Scheduler;
import dev.kiln.operator.wake.Topic;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reconciles KclSources for one term as leader.
 *
 * <p>The SDK's informer goes on from its last resource version after any break, and so misses every
 * change if the cluster was restored from a backup meanwhile. A watch of Kiln's own therefore runs
 * beside it. When that one breaks, no pass starts until the SDK has been started again, from a new
 * list. Renders and all else that is known of the sources outlast that.
 */
public final class Controller implements AutoCloseable {
  /** What the controller is doing. */
  public sealed interface State {
    /** The KclSources are being followed. */
    record Reconciling() implements State {}

    /** The KclSources are being listed. */
    record Listing() implements State {}

    /** The API server gives no answer. */
    record CutOff(String why) implements State {}

    /** The API server answers, but not with the KclSources. */
    record Refused(String why) implements State {}

    /** Returns a line for the log. */
    default String describe() {
      return switch (this) {
        case Reconciling _ -> "reconciling";
        case Listing _ -> "listing the KclSources";
        case CutOff(String why) -> "cannot watch KclSources, and trying again: " + why;
        case Refused(String why) -> "cannot watch KclSources, and trying again: " + why;
      };
    }
  }

  /** How often objects are read while their watch is not current. */
  private static final Duration POLL = Duration.ofSeconds(30);

  private static final Duration AFTER_REFUSAL = Duration.ofSeconds(5);

  private final Destination destination;
  private final ControllerSettings settings;
  private final BooleanSupplier elected;
  private final Runnable changed;
  private final Scheduler scheduler = new Scheduler();
  private final Backlog backlog = Backlog.start(this::hasRoom);
  private final ReferenceWatch references;
  private final LiveLinks links;
  private final RenderLoops renders;
  private final KindWatch kinds;
  private final Notifier notifier;
  private final Driver driver;
  private Watch sentinel;
  private volatile @Nullable Dispatch dispatch;

  /** The sentinel's state when the dispatch was started. */
  private @Nullable WatchState unbroken;

  private State.@Nullable Refused refusal;
  private Instant nextAttempt = Instant.MIN;

  /**
   * Prepares a controller, which {@link #advance} then keeps going.
   *
   * @param elected tells whether this process still holds the lease
   * @param changed hears that it is worth calling {@link #advance} now
   */
  public Controller(
      Destination destination,
      ControllerSettings settings,
      RenderTools tools,
      Meters meters,
      BooleanSupplier elected,
      Runnable changed) {
    this.destination = destination;
    this.settings = settings;
    this.elected = elected;
    this.changed = changed;
    sentinel = startSentinel();
    var interests = new Interests();
    references = new ReferenceWatch(destination, !settings.namespaces().isEmpty(), interests);
    links = new LiveLinks(references, tools.sources().policy(), interests, scheduler);
    var tenants = new Tenants(destination.server(), settings.defaultRole(), InstantSource.system());
    renders =
        new RenderLoops(
            tools,
            references,
            new LookupWatches(destination, tenants),
            links,
            destination.server(),
            interests,
            scheduler,
            backlog,
            meters);
    notifier = new Notifier(destination.server(), tools.sources().poster());
    kinds = new KindWatch(destination, () -> interests.fire(new Topic.Kinds()), scheduler);
    driver =
        new Driver(
            InstantSource.system(),
            new SecureRandom(),
            settings,
            destination,
            destination.discovery(),
            links,
            renders,
            interests,
            meters,
            notifier,
            this::wake);
    tendWatches();
    sentinel.awaitState();
  }

  private void wake(String key) {
    Dispatch running = dispatch;
    if (running != null) {
      running.wake(key);
    }
  }

  private boolean hasRoom() {
    Dispatch running = dispatch;
    return running == null || running.hasRoom();
  }

  /**
   * Who has been told of a push.
   *
   * @param told how many sources this controller fetches for
   * @param others those of other shards, and any that it has not begun on
   */
  public record Reached(int told, List<KclSource> others) {}

  /** Has the sources that pass a test fetch. Returns nothing while the KclSources are not known. */
  public Optional<Reached> pushed(Predicate<KclSource> concerned) {
    Instant time = Instant.now();
    return Optional.ofNullable(dispatch)
        .flatMap(Dispatch::listed)
        .map(all -> {
          List<KclSource> sources = all.filter(concerned).toList();
          List<KclSource> others = renders.pushed(sources, time);
          return new Reached(sources.size() - others.size(), others);
        });
  }

  private void tendWatches() {
    var _ = scheduler.after(POLL, this::tendWatches);
    driver.tendWatches();
    references.tend();
  }

  /** Only the watch's state matters, so it selects a name that no object can have. */
  private Watch startSentinel() {
    return destination.watch(
        Resource.KCL_SOURCES,
        settings.namespaces().stream().findFirst().orElse(""),
        "fieldSelector=" + Resource.escape("metadata.name=-"),
        (_, _, _) -> {});
  }

  /** Stops or starts the SDK as needed. Call it about once a second, from one thread. */
  public State advance() {
    if (sentinel.hasEnded()) {
      sentinel = startSentinel();
      sentinel.awaitState();
    }
    WatchState now = sentinel.state();
    if (dispatch != null) {
      Optional<Throwable> failure = dispatch.failure();
      if (!now.equals(unbroken)) {
        abort();
        endDispatch();
      } else if (failure.isPresent()) {
        refusal = new State.Refused(Faults.rootMessage(failure.get()));
        nextAttempt = Instant.now().plus(AFTER_REFUSAL);
        endDispatch();
      } else if (dispatch.hasLostItsWatch()) {
        endDispatch();
      }
    }
    return switch (now) {
      case WatchState.Stale stale -> new State.CutOff(stale.why());
      case WatchState.Refused refused -> new State.Refused(refused.why());
      case WatchState.Current _ -> dispatching(now);
    };
  }

  private State dispatching(WatchState now) {
    if (dispatch == null && Instant.now().isAfter(nextAttempt)) {
      Watch watch = sentinel;
      unbroken = now;
      destination.refresh();
      dispatch =
          new Dispatch(
              destination,
              settings,
              driver,
              () -> now.equals(watch.state()) && elected.getAsBoolean(),
              changed);
    }
    if (dispatch == null || dispatch.isStarting() || dispatch.failure().isPresent()) {
      return refusal != null ? refusal : new State.Listing();
    }
    refusal = null;
    return new State.Reconciling();
  }

  private void endDispatch() {
    if (dispatch != null) {
      dispatch.close();
      dispatch = null;
    }
  }

  /** Interrupts the work under way, as what it is based on may no longer hold. */
  public void abort() {
    if (dispatch != null) {
      dispatch.abort();
    }
  }

  /** Lets the work under way finish, and starts no more. */
  @Override
  public void close() {
    endDispatch();
    driver.close();
    notifier.close();
    renders.close();
    links.close();
    scheduler.close();
    backlog.close();
    kinds.close();
    sentinel.close();
  }
}
