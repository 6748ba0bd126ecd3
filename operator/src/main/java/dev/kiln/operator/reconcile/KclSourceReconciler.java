package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.prepare.RenderTools;
import dev.kiln.operator.report.Faults;
import dev.kiln.operator.report.Meters;
import dev.kiln.operator.status.Outcome;
import dev.kiln.operator.wake.Topic;
import io.javaoperatorsdk.operator.api.reconciler.BaseControl;
import io.javaoperatorsdk.operator.api.reconciler.DeleteControl;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.source.IndexerResourceCache;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** Runs a {@link ReconcilePass} for each event, stores its outcome, and says when to come back. */
final class KclSourceReconciler implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(KclSourceReconciler.class);

  /** An object that the server finds invalid may be valid after an upgrade, but not soon. */
  private static final Duration STALLED_RETRY = Duration.ofMinutes(10);

  private final Map<String, SourceState> states = new ConcurrentHashMap<>();
  private final ControllerServices services;
  private volatile Consumer<String> queue = _ -> {};

  KclSourceReconciler(
      ControllerSettings settings, Destination destination, RenderTools tools, Meters meters) {
    services = new ControllerServices(settings, destination, tools, meters, this::wake);
  }

  OtherSources index(IndexerResourceCache<KclSource> cache) {
    return new OtherSources(cache, services);
  }

  /** Goes on from a new list of the KclSources, and from a new queue. No pass may be running. */
  void relisted(OtherSources listed, Consumer<String> newQueue) {
    queue = newQueue;
    states.forEach((key, state) ->
        listed
            .listed(key)
            .filter(services.settings::takes)
            .ifPresentOrElse(state::relisted, () -> forget(key)));
    services.renderLoops.retain(listed::listed);
  }

  UpdateControl<KclSource> reconcile(KclSource source, OtherSources others) {
    UpdateControl<KclSource> control = UpdateControl.noUpdate();
    run(source, others, control, pass -> Optional.of(new SourceSync(pass).run()));
    return control;
  }

  DeleteControl cleanup(KclSource source, OtherSources others) {
    DeleteControl later = DeleteControl.noFinalizerRemoval();
    return run(source, others, later, pass -> new SourceDeletion(pass).run())
        ? DeleteControl.defaultDelete()
        : later;
  }

  /** Returns whether the work ended with nothing left to say or do. */
  private boolean run(
      KclSource source,
      OtherSources others,
      BaseControl<?> control,
      Function<ReconcilePass, Optional<Outcome>> work) {
    if (!services.settings.takes(source)) {
      return false;
    }
    ReconcilePass pass;
    try {
      pass = new ReconcilePass(services, others, source, state(source));
    } catch (ReconcilePass.Superseded | CancellationException | ApiException e) {
      control.rescheduleAfter(Duration.ofSeconds(1));
      return false;
    }
    try (var _ = MDC.putCloseable(Faults.SOURCE, source.key())) {
      Optional<Outcome> outcome = attempt(pass, work);
      if (outcome.isEmpty()) {
        return true;
      }
      KclSourceStatus status = pass.save(outcome.get());
      services.meters.status(source.key(), status);
      services.events.announce(source, pass.found, status);
      pass.state.backoff.attempt(
          Arrays.asList(
              status.lastAttemptedRevision(),
              status.lastHandledReconcileAt(),
              status.lastApprovedPlan()));
      scheduleRetry(pass, outcome.get());
    } catch (ReconcilePass.Superseded | CancellationException e) {
      pass.retryLater();
    } catch (ApiException e) {
      LOG.warn("cannot store the status of {}: {}", source.key(), pass.censor.safe(e.getMessage()));
      pass.retryLater();
    }
    if (pass.state.nextResync.isAfter(Instant.now())) {
      pass.wakeBy(pass.state.nextResync);
    }
    if (!pass.wakeBy().equals(Instant.MAX)) {
      control.rescheduleAfter(
          Math.max(1, Duration.between(Instant.now(), pass.wakeBy()).toMillis() + 1));
    }
    return false;
  }

  private static Optional<Outcome> attempt(
      ReconcilePass pass, Function<ReconcilePass, Optional<Outcome>> work) {
    try {
      return work.apply(pass);
    } catch (ReconcilePass.Superseded | CancellationException e) {
      throw e;
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
      // The SDK would log an exception as it is, and an error would stop it serving this source.
      Reason reason = pass.source.isMarkedForDeletion() ? Reason.PRUNE_FAILED : Reason.APPLY_FAILED;
      return Optional.of(
          new Outcome.NotReady(Faults.describe(e, reason, pass.source, pass.censor.redactor())));
    }
  }

  private static void scheduleRetry(ReconcilePass pass, Outcome outcome) {
    if (outcome instanceof Outcome.NotReady(Failure failure)) {
      if (failure.reason() == Reason.FORBIDDEN || failure.reason() == Reason.PRUNE_FAILED) {
        pass.doubtAccount();
      }
      pass.wakeBy(
          Instant.now().plus(failure.permanent() ? STALLED_RETRY : pass.state.backoff.next()));
    } else if (outcome instanceof Outcome.Succeeded) {
      pass.state.backoff.reset();
    }
  }

  private SourceState state(KclSource source) {
    String key = source.key();
    String uid = source.getMetadata().getUid();
    SourceState old = states.get(key);
    if (old != null && !old.uid.equals(uid)) {
      forget(key);
    }
    SourceState state = states.computeIfAbsent(key, _ -> new SourceState(uid, () -> wake(key)));
    if (state.generation != source.getMetadata().getGeneration()) {
      state.generation = source.getMetadata().getGeneration();
      state.backoff.reset();
      state.baseline.forgetFollowed();
      state.endRecovery();
    }
    return state;
  }

  private void wake(String key) {
    if (states.containsKey(key)) {
      queue.accept(key);
    }
  }

  void sourceChanged(String key, @Nullable KclSource before, @Nullable KclSource after) {
    SourceState state = states.get(key);
    if (state != null && after != null && SourceDeletion.isOrphaning(after)) {
      state.orphaning = true;
    }
    // What was rendered on another shard's behalf is good only until that shard renders again.
    if (after == null
        || (!services.settings.takes(after)
            && (before == null
                || services.settings.takes(before)
                || !Objects.equals(
                    before.statusOrEmpty().lastAttemptedRevision(),
                    after.statusOrEmpty().lastAttemptedRevision())))) {
      forget(key);
    }
    services.interests.fire(new Topic.SourceChanged(key));
  }

  private void forget(String key) {
    SourceState state = states.remove(key);
    if (state != null) {
      state.endRecovery();
      services.interests.forget(state.wake);
    }
    services.renderLoops.drop(key);
    services.meters.forget(key);
  }

  @Override
  public void close() {
    List.copyOf(states.keySet()).forEach(this::forget);

    services.close();
  }
}
