package dev.kiln.operator.prepare;

import dev.kiln.crds.Durations;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.release.ReleaseSecrets;
import dev.kiln.operator.render.Lanes;
import dev.kiln.operator.render.Remotes;
import dev.kiln.operator.render.Trace;
import dev.kiln.operator.report.Meters;
import dev.kiln.operator.wake.Backoff;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.Scheduler;
import dev.kiln.operator.wake.Topic;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the render of one source up to date, in the background, so that no worker waits for a
 * remote or a program. It fires {@link Topic.Rendered} when there is a new result, or a new reason
 * why one is late.
 */
final class RenderLoop implements AutoCloseable {
  /** What the loops of one controller share. */
  record Context(
      RenderTools tools,
      ReferenceWatch references,
      LookupWatches lookups,
      LiveLinks links,
      ApiServer operator,
      Interests interests,
      Scheduler scheduler,
      Executor backlog,
      Meters meters) {}

  /** A poll may use an answer that another source got this recently. */
  private static final Duration SHARED_ANSWER = Duration.ofSeconds(10);

  /** How long a first run that could wait has before the next is started. */
  private static final Duration TURN = Duration.ofMillis(5);

  private final Context context;
  private final KclSource source;
  private final boolean following;

  /** Whether the source was Ready when this process found it, so that others may be more urgent. */
  private final boolean firstRunCanWait;

  private final CachingRenderer renderer;
  private final LookupWatches.Subscription lookups;
  private final EarlierDraws draws;
  private final Settling settling = new Settling();
  private final Instant created = Instant.now();
  private final Backoff backoff = new Backoff();
  private final Runnable onReference = this::refresh;
  private final Runnable onKinds = this::kindsChanged;
  private @Nullable RenderResult last;
  private @Nullable RenderDelay delay;
  private @Nullable Thread worker;
  private @Nullable Future<?> poll;
  private Instant workerAsOf = Instant.MIN;
  private Instant workerStarted = Instant.MIN;

  /** When the remotes were last asked. */
  private Instant fetched = Instant.now();

  private boolean again;
  private boolean lookAgain;

  /** Whether changes of lookups wait for the next poll. */
  private boolean backingOff;

  private boolean awaited;
  private boolean queued;
  private boolean closed;

  /**
   * Renders one generation of a source, when first asked.
   *
   * @param following whether to poll, and to follow what the source refers to
   * @param pinned an earlier revision to fetch instead of the present one
   */
  RenderLoop(Context context, KclSource source, boolean following, @Nullable String pinned) {
    this.context = context;
    this.source = withoutStatus(source);
    this.following = following;
    KclSourceStatus status = source.statusOrEmpty();
    boolean resuming =
        source.getMetadata().getGeneration().equals(status.observedGeneration())
            && Objects.equals(
                source.annotation(Names.RECONCILE_AT), status.lastHandledReconcileAt());
    firstRunCanWait = resuming && pinned == null && status.proofs() != null;
    lookups =
        context.lookups()
        .new Subscription(
            this.source, this::lookupChanged, () -> await(new Topic.Kinds(), onKinds));
    if (!following) {
      lookups.close();
    }
    draws = new EarlierDraws(new ReleaseSecrets(context.operator(), this.source));
    renderer =
        new CachingRenderer(
            context,
            this.source,
            pinned,
            resuming,
            lookups,
            draws,
            topic ->
                await(
                    topic,
                    topic instanceof Topic.Kinds || topic instanceof Topic.At
                        ? onKinds
                        : onReference),
            this::delayed);
  }

  /** Returns a copy with only what rendering needs, for keeping. */
  private static KclSource withoutStatus(KclSource source) {
    var copy = new KclSource();
    var metadata = source.getMetadata();
    String reconcileAt = source.annotation(Names.RECONCILE_AT);
    copy.setMetadata(
        new ObjectMetaBuilder()
            .withNamespace(metadata.getNamespace())
            .withName(metadata.getName())
            .withUid(metadata.getUid())
            .withGeneration(metadata.getGeneration())
            .withLabels(metadata.getLabels())
            .withAnnotations(
                reconcileAt == null ? Map.of() : Map.of(Names.RECONCILE_AT, reconcileAt))
            .build());
    copy.copySpec(source);
    return copy;
  }

  public KclSource source() {
    return source;
  }

  EarlierDraws draws() {
    return draws;
  }

  /** Takes over what still holds of the same source's earlier generation or request. */
  void succeed(RenderLoop earlier) {
    draws.succeed(earlier.draws);
    renderer.succeed(earlier.renderer);
  }

  Optional<Trace> trace() {
    return renderer.trace();
  }

  public Instant created() {
    return created;
  }

  private synchronized void await(Topic topic, Runnable waiter) {
    if (following && !closed) {
      context.interests().add(topic, waiter);
    }
  }

  /** Returns the last result, if there is one. The first call starts the work. */
  public synchronized Optional<RenderResult> latest() {
    if (last == null && worker == null && !firstRunCanWait) {
      start(Duration.ZERO);
    } else if (last == null && worker == null && !queued) {
      queued = true;
      context.backlog().execute(this::startInTurn);
    }
    return Optional.ofNullable(last);
  }

  /** A thousand runs at once would keep the processor from the sources that have drifted. */
  private void startInTurn() {
    Thread started;
    synchronized (this) {
      if (last == null && worker == null) {
        start(Duration.between(created, Instant.now()));
      }
      started = worker;
    }
    try {
      if (started != null) {
        started.join(TURN);
      }
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns why the next result is late, if it is. */
  public synchronized Optional<RenderDelay> delay() {
    return Optional.ofNullable(delay);
  }

  private void delayed(String revision, Lanes.Delay cause) {
    synchronized (this) {
      delay = new RenderDelay(revision, cause, delay == null ? Instant.now() : delay.since());
    }
    context.interests().fire(new Topic.Rendered(source.key()));
  }

  /** Starts to make a result, unless the last is of a revision or no older than a time. */
  synchronized void refreshUnless(@Nullable String revision, Instant time) {
    if (last != null
        && (!last.asOf().isBefore(time)
            || (revision != null
                && Remotes.content(revision).equals(Remotes.content(last.revision()))))) {
      return;
    }
    awaited = true;
    if (worker == null) {
      start(Duration.between(time, Instant.now()).dividedBy(2));
    } else {
      again |= workerAsOf.isBefore(time);
    }
  }

  /** Fetches what the remotes have had since a time, and returns the thread if it starts one. */
  synchronized Optional<Thread> pushed(Instant time) {
    if (worker != null) {
      again |= workerAsOf.isBefore(time);
      return Optional.empty();
    }
    start(Duration.between(time, Instant.now()));
    return Optional.ofNullable(worker);
  }

  private void kindsChanged() {
    renderer.doubtTypes();
    refresh();
  }

  private synchronized void refresh() {
    if (worker == null) {
      start(Duration.ZERO);
    } else {
      again = true;
    }
  }

  /** Renders again from the remotes' last answers, so that a lookup waits for none of them. */
  private synchronized void lookupChanged() {
    if (worker != null) {
      lookAgain = true;
    } else if (!backingOff) {
      Duration age = Duration.between(fetched, Instant.now());
      boolean due = age.compareTo(Durations.parse(source.getSpec().interval())) >= 0;
      start(due ? Duration.ZERO : age.plus(SHARED_ANSWER), due);
    }
  }

  private synchronized void poll(Duration maxAge) {
    if (worker == null) {
      start(maxAge);
    }
  }

  private void start(Duration maxAge) {
    start(maxAge, true);
  }

  private void start(Duration maxAge, boolean fetching) {
    if (closed) {
      return;
    }
    if (poll != null) {
      poll.cancel(false);
    }
    workerStarted = Instant.now();
    fetched = fetching ? workerStarted : fetched;
    Instant asOf = fetching || last == null ? workerStarted.minus(maxAge) : last.asOf();
    lookAgain = false;
    workerAsOf = asOf;
    again = false;
    worker = Thread.startVirtualThread(() -> renderer.run(maxAge, asOf).ifPresent(this::finish));
  }

  private void finish(RenderResult made) {
    boolean news;
    boolean canWait;
    synchronized (this) {
      if (closed) {
        return;
      }
      Duration pause =
          last != null && made.isChangedByLookupSince(last)
              ? settling.changed(workerStarted, Instant.now(), renderer.feedsItself())
              : Duration.ZERO;
      backingOff = pause.isPositive();
      RenderResult result = backingOff ? made.with(Settling.failure(renderer.feedsItself())) : made;
      // The status may tell of the delay, so its end is news even if the result is the same.
      news = awaited || delay != null || last == null || !last.saysTheSameAs(result);
      canWait = !awaited && delay == null && last != null && result.hasTheObjectsOf(last);
      last = result;
      worker = null;
      delay = null;
      awaited = false;
      if (again) {
        start(Duration.ZERO);
      } else if (backingOff) {
        poll = context.scheduler().after(pause, () -> poll(SHARED_ANSWER));
      } else if (lookAgain) {
        lookupChanged();
      } else if (following) {
        schedulePoll(result.failure());
      }
    }
    Runnable tell = () -> context.interests().fire(new Topic.Rendered(source.key()));
    if (news && canWait) {
      context.backlog().execute(tell);
    } else if (news) {
      tell.run();
    }
  }

  private void schedulePoll(@Nullable Failure failure) {
    Duration interval = Durations.parse(source.getSpec().interval());
    if (failure != null && !failure.permanent()) {
      poll =
          context
              .scheduler()
              .after(
                  Collections.min(List.of(backoff.next(Instant.now()), interval)),
                  () -> poll(Duration.ZERO));
      return;
    }
    backoff.reset();
    if (renderer.isPolled()) {
      poll =
          context
              .scheduler()
              .after(
                  interval.minus(Duration.between(fetched, workerStarted)),
                  () -> poll(Collections.min(List.of(interval.dividedBy(2), SHARED_ANSWER))));
    }
  }

  /** Ends the work, and tells those who wait for it to ask its successor. */
  @Override
  public void close() {
    boolean wasAwaited;
    synchronized (this) {
      closed = true;
      wasAwaited = awaited;
      if (worker != null) {
        worker.interrupt();
      }
      if (poll != null) {
        poll.cancel(false);
      }
    }
    lookups.close();
    context.interests().forget(onReference);
    context.interests().forget(onKinds);
    if (wasAwaited) {
      context.interests().fire(new Topic.Rendered(source.key()));
    }
  }
}
