package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.health.HealthRules;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.observe.Baseline;
import dev.kiln.operator.observe.HealthReader;
import dev.kiln.operator.observe.Observer;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Past;
import dev.kiln.operator.plan.Proofs;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.prepare.Links;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.wake.Backoff;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What is remembered of one KclSource between its passes, which never overlap. All of it can be
 * lost: the cluster holds whatever safety depends on.
 */
final class Memory {
  final String uid;
  final Runnable wake;
  final Anchor anchor;
  final Shelf shelf;
  final Baseline baseline = new Baseline();
  final Contests contests = new Contests();
  final Backoff backoff = new Backoff();

  /** How each Job was when a watch saw its deletion. */
  final Map<ObjectId, Observed> removedJobs = new ConcurrentHashMap<>();

  /** When each open question of another source was first seen. */
  final Map<String, Instant> questions = new HashMap<>();

  /** The link to the cluster that the spec names. */
  volatile String link = "";

  StatusStore.@Nullable Written written;

  /** The last render that was applied, which drift is corrected towards while no other can be. */
  @Nullable Render applied;

  /** Whether the source was seen to be deleted with {@code --cascade=orphan}. */
  volatile boolean orphaning;

  Instant nextResync = Instant.MIN;
  Instant prerequisiteWritten = Instant.EPOCH;

  private final Map<Past.Wait, Instant> waits = new EnumMap<>(Past.Wait.class);
  private @Nullable HealthReader health;
  private long generation;
  private String digest = "";
  private String revision = "";
  private boolean resumed;

  Memory(String uid, ApiServer operator, ListedAnchors listed, Random random, Runnable wake) {
    shelf = new Shelf(operator);
    anchor = new Anchor(operator, listed, random, shelf);
    this.uid = uid;
    this.wake = wake;
  }

  /** Forgets what was about an earlier spec. */
  void follow(KclSource source) {
    link = Links.key(source);
    if (generation != source.getMetadata().getGeneration()) {
      generation = source.getMetadata().getGeneration();
      digest = "";
      backoff.reset();
      baseline.forgetUnsettled();
    }
  }

  /**
   * Takes up what an earlier process has proven. Only the first call counts, and it needs the seal.
   */
  void resume(KclSource source) {
    if (!resumed && source.statusOrEmpty().proofs() != null) {
      baseline.inherit(Proofs.of(source, Directory.inventory(source), anchor.seal().key()));
    }
    resumed = true;
  }

  /** Starts the waits again for other objects. A restart does not grant health its time again. */
  void follow(KclSource source, Desired desired) {
    if (!digest.equals(desired.purpose() + desired.digest())) {
      digest = desired.purpose() + desired.digest();
      health = null;
      waits.clear();
      KclSourceStatus status = source.statusOrEmpty();
      if ((Releases.of(status).hasBegun(desired)
              || (status.release() == null && desired.digest().equals(status.lastAppliedDigest())))
          && Objects.equals(generation, status.observedGeneration())
          && status
              .condition("Ready")
              .filter(ready -> ready.getReason().equals(Reason.UNHEALTHY.text()))
              .isPresent()) {
        waits.put(Past.Wait.HEALTH, Instant.EPOCH);
      }
    }
    if (!revision.equals(desired.revision())) {
      revision = desired.revision();
      waits.remove(Past.Wait.CLAIMS);
      waits.remove(Past.Wait.REFETCH);
    }
  }

  /** Drops what was known of the objects, as the source goes to another cluster. */
  void forgetCluster() {
    baseline.clear();
    removedJobs.clear();
    applied = null;
    health = null;
    digest = "";
  }

  /** Drops what may be from a future that never was, if the cluster was restored from a backup. */
  void relisted(KclSource source) {
    written = null;
    anchor.recheck();
    health = null;
    backoff.reset();
    baseline.forgetUnsettled();
    if (applied != null && !anchor.matches(source.statusOrEmpty().lastAppliedDigest(), applied)) {
      applied = null;
    }
  }

  /**
   * Returns how closely a pass should look, and forgets the baseline if a resync is due. The first
   * look after a start is not thorough, so that a webhook's noise causes no write.
   */
  Observer.Depth depth(Instant now, Duration resync) {
    if (now.isBefore(nextResync)) {
      return Observer.Depth.USUAL;
    }
    boolean first = nextResync.equals(Instant.MIN);
    baseline.clear();
    anchor.recheck();
    if (!first) {
      shelf.recheck();
    }
    // Sources that started together should not all be compared together.
    nextResync =
        now.plus(resync).plusMillis(Math.floorMod(uid.hashCode(), resync.toMillis() / 4 + 1));
    return first ? Observer.Depth.USUAL : Observer.Depth.THOROUGH;
  }

  HealthReader health(KclSourceSpec spec) {
    if (health == null) {
      health = new HealthReader(new HealthRules(spec.healthChecks()));
    }
    return health;
  }

  Map<ObjectId, String> healthyAt() {
    return health == null ? Map.of() : health.healthyAt();
  }

  Past past(Instant now) {
    return new Past(
        Map.copyOf(waits), prerequisiteWritten, contests.pauses(now), Map.copyOf(removedJobs));
  }

  void startTimers(Set<Past.Wait> timers, Instant now) {
    timers.forEach(timer -> waits.putIfAbsent(timer, now));
  }

  /** Gives health its whole time again, for another wave or another run. */
  void restartHealthTimer() {
    waits.remove(Past.Wait.HEALTH);
  }

  void stopTimersBut(Set<Past.Wait> timers) {
    waits.keySet().retainAll(timers);
  }
}
