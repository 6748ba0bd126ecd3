package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.notify.Notifications;
import dev.kiln.operator.observe.Observer;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Outcome;
import dev.kiln.operator.prepare.Links;
import dev.kiln.operator.prepare.Renders;
import dev.kiln.operator.report.Events;
import dev.kiln.operator.report.Faults;
import dev.kiln.operator.report.Meters;
import dev.kiln.operator.status.Censor;
import dev.kiln.operator.status.Statuses;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.Topic;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * Runs one pass of a source at a time, stores its status, and says when to come back. It never
 * sleeps.
 */
public final class Driver implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Driver.class);

  /** An object that the server finds invalid may be valid after an upgrade, but not soon. */
  private static final Duration STALLED_RETRY = Duration.ofMinutes(10);

  /** No further try changes these. An event or the time that the pass has named does. */
  private static final Set<Reason> AT_REST =
      Set.of(
          Reason.AWAITING_APPROVAL,
          Reason.OUTSIDE_WINDOW,
          Reason.ROLLED_BACK,
          Reason.CLUSTER_CHANGED);

  /**
   * What a pass leaves to its queue.
   *
   * @param finished whether a KclSource that is being deleted may go
   * @param wakeAt {@link Instant#MAX} if only an event calls for another pass
   */
  public record Next(boolean finished, Instant wakeAt) {}

  private final InstantSource clock;
  private final Random random;
  private final ControllerSettings settings;
  private final ApiServer operator;
  private final Discovery discovery;
  private final Renders renders;
  private final Interests interests;
  private final Meters meters;
  private final Tenants tenants;
  private final Events events;
  private final Notifications notifications;
  private final Rivals rivals;
  private final Links links;
  private final Sites sites;
  private final ListedAnchors anchors;
  private final Arrivals arrivals;
  private final Consumer<String> queue;
  private final Map<String, Memory> memories = new ConcurrentHashMap<>();

  /** Takes the source of keys, and what queues a pass of {@code namespace/name}. */
  public Driver(
      InstantSource clock,
      Random random,
      ControllerSettings settings,
      Cluster cluster,
      Discovery discovery,
      Links links,
      Renders renders,
      Interests interests,
      Meters meters,
      Notifications notifications,
      Consumer<String> queue) {
    this.notifications = notifications;
    this.clock = clock;
    this.random = random;
    this.settings = settings;
    this.discovery = discovery;
    this.links = links;
    this.renders = renders;
    this.interests = interests;
    this.meters = meters;
    this.queue = queue;
    operator = new ApiServer(cluster);
    tenants = new Tenants(operator, settings.defaultRole(), clock);
    events = new Events(operator, clock);
    rivals = new Rivals(operator, settings.servedBy(), events);

    anchors =
        new ListedAnchors(
            cluster,
            clock,
            Watches.Width.of(!settings.namespaces().isEmpty()),
            this::secretDeleted);
    sites = new Sites(clock, operator, tenants, renders, interests, meters, memories);
    Site own = sites.at("", cluster, discovery, Watches.Width.of(!settings.namespaces().isEmpty()));
    arrivals = new Arrivals(clock, operator, tenants, links, sites, own, events);
  }

  /** Takes a source as an informer has it, which may be behind, and may change it. */
  public Next pass(KclSource source, Directory directory) {
    if (!settings.takes(source)) {
      return new Next(false, Instant.MAX);
    }
    Memory memory = memory(source);
    anchors.follow(source);
    var wakeups = new Wakeups(memory.link);
    var censor = new Censor();
    // Listen before reading, so that a change made during the pass is not missed.
    try (var _ = MDC.putCloseable(Faults.SOURCE, source.key());
        Interests.Listening listening = interests.listen()) {
      try {
        if (rivals.standOff(source, clock.instant())) {
          forget(source.key());
          return new Next(false, clock.instant().plus(Rivals.PAUSE));
        } else if (run(source, directory, memory, wakeups, censor)) {
          return new Next(true, Instant.MAX);
        }
      } catch (StatusStore.Superseded | CancellationException e) {
        retry(memory, wakeups);
      } catch (ApiException e) {
        LOG.warn("cannot store the status of {}: {}", source.key(), censor.safe(e.getMessage()));
        retry(memory, wakeups);
      }
      listening.await(wakeups.topics(), memory.wake);
    }
    if (!source.getSpec().suspend() && !memory.nextResync.equals(Instant.MIN)) {
      wakeups.by(memory.nextResync);
    }
    return new Next(false, wakeups.time());
  }

  /** Returns whether a source that is being deleted may go. */
  private boolean run(
      KclSource source, Directory directory, Memory memory, Wakeups wakeups, Censor censor) {
    var store = new StatusStore(operator, source, memory, settings::takes);
    var recorder =
        new Recorder(
            source,
            store,
            new Statuses(source, settings.servedBy(), clock.instant(), censor),
            events,
            censor);
    if (memory.applied != null) {
      censor.hide(memory.applied.redactor());
    }
    Observer.Depth depth = memory.depth(clock.instant(), settings.resync());
    Function<BiFunction<Passes, Subject, Outcome>, Outcome> inItsCluster =
        pass ->
            arrivals.visit(
                source,
                memory,
                recorder,
                wakeups,
                (passes, account) ->
                    pass.apply(
                        passes,
                        new Subject(source, directory, account, depth, memory, recorder, wakeups)));
    Outcome outcome;
    try {
      outcome =
          source.isMarkedForDeletion()
              ? leave(source, memory, recorder).orElseGet(() -> inItsCluster.apply(Passes::delete))
              : inItsCluster.apply(Passes::apply);
    } catch (StatusStore.Superseded | CancellationException e) {
      throw e;
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
      // The SDK would log an exception as it is, and an error would stop it serving this source.
      Reason reason = source.isMarkedForDeletion() ? Reason.PRUNE_FAILED : Reason.APPLY_FAILED;
      outcome = new Outcome.NotReady(Faults.describe(e, reason, source, censor.redactor()));
    }
    if (outcome instanceof Outcome.Finished(List<ObjectId> left, String why)) {
      if (!why.isEmpty()) {
        events.reportLeft(source, left, why, censor::safe);
      }
      memory.shelf.clear(source);
      return true;
    }
    KclSourceStatus status = recorder.save(outcome);
    meters.status(source.key(), status);
    events.announce(source, source.statusOrEmpty(), status);
    Optional<Instant> contested = memory.contests.undecidedUntil(clock.instant());
    contested.ifPresent(wakeups::by);
    notifications.statusStored(source, status, contested.isPresent());
    memory.backoff.attempt(
        Arrays.asList(
            status.lastAttemptedRevision(),
            status.lastHandledReconcileAt(),
            status.lastApprovedPlan()));
    scheduleRetry(source, outcome, memory, wakeups);
    return false;
  }

  /** Returns the outcome of a deletion that touches no object, if this is one. */
  private Optional<Outcome> leave(KclSource source, Memory memory, Recorder recorder) {
    renders.drop(source.key());
    Anchor anchor = memory.anchor;
    boolean orphaned =
        memory.orphaning || Departure.isOrphaning(source) || anchor.isOrphaned(source);
    Optional<String> left = Departure.whyLeft(source, orphaned, discovery);
    if (left.isPresent()) {
      events.postSurely(source, false, "Released", left.get());
      if (orphaned) {
        memory.shelf.clear(source);
        // With an empty inventory, a crash after the record has gone can delete nothing.
        recorder.note(report -> report.claiming(Ledger.EMPTY, null));
        var _ = recorder.save(Outcome.progressing(left.get()));
        anchor.discard(source);
      }
      return Optional.of(new Outcome.Finished(List.of(), ""));
    }
    return Departure.unreadable(source).map(Outcome.NotReady::new);
  }

  private void scheduleRetry(KclSource source, Outcome outcome, Memory memory, Wakeups wakeups) {
    Failure failure = outcome.failure().orElse(null);
    if (outcome instanceof Outcome.Succeeded) {
      memory.backoff.reset();
    } else if (failure == null || AT_REST.contains(failure.reason())) {
      return;
    } else if (failure.permanent()) {
      wakeups.by(clock.instant().plus(STALLED_RETRY));
    } else {
      if (failure.reason() == Reason.FORBIDDEN || failure.reason() == Reason.PRUNE_FAILED) {
        tenants.forget(source.getMetadata().getNamespace());
      }
      retry(memory, wakeups);
    }
  }

  private void retry(Memory memory, Wakeups wakeups) {
    Instant now = clock.instant();
    wakeups.by(now.plus(memory.backoff.next(now)));
  }

  private Memory memory(KclSource source) {
    String key = source.key();
    String uid = source.getMetadata().getUid();
    Memory old = memories.get(key);
    if (old != null && !old.uid.equals(uid)) {
      forget(key);
    }
    Memory memory =
        memories.computeIfAbsent(
            key, _ -> new Memory(uid, operator, anchors, random, () -> queue.accept(key)));
    memory.follow(source);
    return memory;
  }

  /** Tells whether a change calls for a pass. Everything about a KclSource does but its status. */
  public static boolean matters(KclSource after, KclSource before) {
    var a = after.getMetadata();
    var b = before.getMetadata();
    return !(a.getUid().equals(b.getUid())
        && a.getGeneration().equals(b.getGeneration())
        && a.getFinalizers().equals(b.getFinalizers())
        && Objects.equals(a.getLabels(), b.getLabels())
        && Objects.equals(a.getAnnotations(), b.getAnnotations())
        && Objects.equals(a.getDeletionTimestamp(), b.getDeletionTimestamp()));
  }

  /** Hears of every change to a KclSource, of any shard. */
  public void sourceChanged(String key, @Nullable KclSource before, @Nullable KclSource after) {
    Memory memory = memories.get(key);
    if (after == null || !settings.takes(after)) {
      forget(key);
      rivals.forget(key);
    } else if (memory != null && Departure.isOrphaning(after)) {
      memory.orphaning = true;
    }
    interests.fire(new Topic.SourceChanged(key));
    if (after != null
        && question(after) != null
        && (before == null || !Objects.equals(question(after), question(before)))) {
      Directory.repository(after).ifPresent(name -> interests.fire(new Topic.Asked(name)));
    } else if (before != null
        && question(before) != null
        && (after == null || question(after) == null)) {
      Directory.repository(before).ifPresent(name -> interests.fire(new Topic.Asked(name)));
    }
  }

  private static @Nullable List<Object> question(KclSource source) {
    KclSourceStatus.Claim claim = source.statusOrEmpty().claim();
    return claim == null || claim.question() == null
        ? null
        : List.of(claim.question(), claim.asked());
  }

  /** Goes on from a new list of the KclSources. No pass may be running. */
  public void relisted(Directory directory) {
    memories.forEach((key, memory) ->
        directory
            .find(key)
            .filter(settings::takes)
            .ifPresentOrElse(memory::relisted, () -> forget(key)));
  }

  /** Has the sources read their objects if a watch is not current. Call it about twice a minute. */
  public void tendWatches() {
    sites.tend();
    anchors.tend();
  }

  /** Has a source make its anchor again at once, while it still remembers the key. */
  private void secretDeleted(ObjectId id) {
    for (Memory memory : memories.values()) {
      if (id.name().endsWith(memory.uid)) {
        memory.anchor.recheck();
        memory.wake.run();
      }
    }
  }

  private void forget(String key) {
    Memory memory = memories.remove(key);
    if (memory != null) {
      interests.forget(memory.wake);
      renders.drop(key);
      links.drop(key);
      meters.forget(key);
      notifications.forget(key);
    }
  }

  @Override
  public void close() {
    List.copyOf(memories.keySet()).forEach(this::forget);
    sites.close();
    anchors.close();
  }
}
