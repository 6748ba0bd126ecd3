package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.apply.Actor;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.status.Censor;
import dev.kiln.operator.status.Outcome;
import dev.kiln.operator.status.StatusDraft;
import dev.kiln.operator.wake.Topic;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One reconciliation of one source: what its stages share, and its writes to the KclSource. */
final class ReconcilePass {
  /** The KclSource has changed in a way that makes this pass pointless, or no longer its own. */
  static final class Superseded extends RuntimeException {
    private static final long serialVersionUID = 1;

    Superseded() {
      super(null, null, false, false);
    }
  }

  private static final int ATTEMPTS = 5;

  final ControllerServices services;
  final OtherSources others;
  final KclSource source;
  final KclSourceSpec spec;
  final SourceState state;
  final Actor actor;
  final StatusDraft draft;
  final Censor censor = new Censor();

  /** The status as the pass found it. */
  final KclSourceStatus found;

  private KclSourceStatus stored;
  private String version;
  private @Nullable Inventory inventory;
  private Instant wakeBy = Instant.MAX;

  ReconcilePass(
      ControllerServices services, OtherSources others, KclSource source, SourceState state) {
    this.services = services;
    this.others = others;
    this.source = source;
    this.state = state;
    spec = source.getSpec();
    version = source.getMetadata().getResourceVersion();
    catchUpWithOwnWrite();
    found = source.statusOrEmpty();
    stored = found;
    actor = new Actor(source.key(), () -> services.tenants.serverFor(source), state.warnings);
    draft = new StatusDraft(source, services.settings.servedBy(), Instant.now(), censor);
    if (state.applied != null) {
      censor.hide(state.applied.redactor());
    }
  }

  /** Versions cannot be ordered, so one that is not known to be older has to be looked into. */
  private void catchUpWithOwnWrite() {
    SourceState.Written written = state.written;
    if (written == null) {
      return;
    } else if (written.replaced().contains(version)) {
      version = written.version();
      source.setStatus(written.status());
      return;
    } else if (!written.version().equals(version)
        && !written.status().equals(source.statusOrEmpty())) {
      KclSource now = read();
      version = now.getMetadata().getResourceVersion();
      source.setStatus(now.getStatus());
      return;
    }
    state.written = null;
  }

  private String path() {
    return Resource.KCL_SOURCES.path(
        source.getMetadata().getNamespace(), source.getMetadata().getName());
  }

  private KclSource read() {
    return services
        .operator
        .get(path())
        .map(KclSource::of)
        .filter(this::isSameAndOwn)
        .orElseThrow(Superseded::new);
  }

  /** Tells whether these very objects are the last that were all applied. */
  boolean wasApplied(Render render) {
    return render.digest().equals(found.lastAppliedDigest());
  }

  /** Tells whether this generation was Ready when the pass began. */
  boolean wasReady() {
    return found
        .condition("Ready")
        .filter(ready ->
            ready.getStatus().equals("True")
                && source.getMetadata().getGeneration().equals(ready.getObservedGeneration()))
        .isPresent();
  }

  /** Ends the pass if the KclSource is known to have another spec or shard by now. */
  void requireCurrent() {
    var metadata = source.getMetadata();
    KclSource now =
        others.find(metadata.getNamespace(), metadata.getName()).orElseThrow(Superseded::new);
    if (!isSameAndOwn(now) || now.getMetadata().getGeneration() > metadata.getGeneration()) {
      throw new Superseded();
    }
  }

  private boolean isSameAndOwn(KclSource now) {
    return state.uid.equals(now.getMetadata().getUid()) && services.settings.takes(now);
  }

  Inventory inventory() {
    if (inventory == null) {
      inventory = Inventory.decode(found.inventory());
    }
    return inventory;
  }

  /** Changes the inventory that the next {@link #save} stores, and tells whether it is another. */
  boolean inventory(Inventory changed) {
    if (changed.equals(inventory())) {
      return false;
    }
    draft.inventory(changed);
    inventory = changed;
    return true;
  }

  /** Has the source reconciled again when something happens. */
  void await(Topic topic) {
    services.interests.add(topic, state.wake);
  }

  /**
   * Has the source reconciled again when an object changes after a read.
   *
   * @param watched the version that the watch had before the read, which may have been behind
   */
  void awaitChange(ObjectId id, String watched, String read) {
    await(new Topic.Touched(id));
    if (services
        .applied
        .version(id)
        .filter(now -> !now.equals(watched) && !now.equals(read))
        .isPresent()) {
      state.wake.run();
    }
  }

  /** Has the source reconciled again no later than this. */
  void wakeBy(Instant time) {
    wakeBy = time.isBefore(wakeBy) ? time : wakeBy;
  }

  /** Has the source reconciled again after a pause that grows while it keeps failing. */
  void retryLater() {
    wakeBy(Instant.now().plus(state.backoff.next()));
  }

  /** Has the default account and its binding made again when they are next needed. */
  void doubtAccount() {
    services.tenants.forget(source.getMetadata().getNamespace());
  }

  Instant wakeBy() {
    return wakeBy;
  }

  void event(boolean warning, String reason, String message) {
    services.events.post(source, warning, reason, censor.safe(message));
  }

  /**
   * Stores the status, if it is another. It is stored only over the status that this pass knows, so
   * that a former leader or shard can never shrink the inventory of its successor.
   */
  KclSourceStatus save(Outcome outcome) {
    KclSourceStatus status = draft.build(outcome);
    for (int attempt = 1; !status.equals(stored); attempt++) {
      try {
        Set<String> replaced =
            new HashSet<>(state.written == null ? Set.of() : state.written.replaced());
        replaced.add(source.getMetadata().getResourceVersion());
        replaced.add(version);
        version = services.operator.replaceStatus(path(), version, Json.MAPPER.valueToTree(status));
        stored = status;
        state.written = new SourceState.Written(version, status, replaced);
      } catch (ApiException e) {
        if (e.is(Refusal.NotFound.class)) {
          throw new Superseded();
        } else if (!e.is(Refusal.Conflict.class) || attempt == ATTEMPTS) {
          throw e;
        }
        catchUp(status);
      }
    }
    return status;
  }

  private void catchUp(KclSourceStatus intended) {
    KclSource now = read();
    KclSourceStatus status = now.statusOrEmpty();
    if (!(status.equals(stored) || status.equals(intended))) {
      throw new Superseded();
    }
    version = now.getMetadata().getResourceVersion();
    stored = status;
  }
}
