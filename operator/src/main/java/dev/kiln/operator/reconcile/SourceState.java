package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.drift.Baseline;
import dev.kiln.operator.drift.Contests;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.prepare.RenderLoop;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.wake.Backoff;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What is remembered of one KclSource between its reconciliations, which never overlap. All of it
 * can be lost: the cluster holds whatever safety depends on.
 */
final class SourceState {
  /**
   * A status that was written, and that the informer may not have seen yet.
   *
   * @param replaced the versions that are known to have come before it
   */
  record Written(String version, KclSourceStatus status, Set<String> replaced) {}

  final String uid;
  final Runnable wake;
  final Baseline baseline = new Baseline();
  final Contests contests = new Contests();
  final Backoff backoff = new Backoff();
  final HealthStage health = new HealthStage();

  /** What the API server said when it last checked each object. */
  final Map<ObjectId, List<String>> warnings = new ConcurrentHashMap<>();

  @Nullable Written written;

  /** The last render that was applied, which drift is corrected towards while no other can be. */
  @Nullable Render applied;

  /** The attempt to make that render again, after a restart. */
  volatile @Nullable RenderLoop recovery;

  /** Whether the source was seen to be deleted with {@code --cascade=orphan}. */
  volatile boolean orphaning;

  @Nullable Instant deleting;
  long generation;
  Instant nextResync = Instant.MIN;

  SourceState(String uid, Runnable wake) {
    this.uid = uid;
    this.wake = wake;
  }

  /** Drops what may be from a future that never was, if the cluster was restored from a backup. */
  void relisted(KclSource source) {
    written = null;
    backoff.reset();
    baseline.forgetFollowed();
    health.forgetVerdicts();
    if (applied != null && !applied.digest().equals(source.statusOrEmpty().lastAppliedDigest())) {
      applied = null;
      endRecovery();
    }
  }

  void endRecovery() {
    RenderLoop ended = recovery;
    recovery = null;
    if (ended != null) {
      ended.close();
    }
  }
}
