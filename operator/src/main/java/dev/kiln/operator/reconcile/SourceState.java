package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.drift.Baseline;
import dev.kiln.operator.drift.Contests;
import dev.kiln.operator.prepare.RenderLoop;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.wake.Backoff;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What is remembered of one KclSource between its reconciliations, which never overlap. All of it
 * can be lost: the cluster holds whatever safety depends on.
 */
final class SourceState {
  /** A status that was written, and that the informer may not have seen yet. */
  record Written(String version, KclSourceStatus status) {}

  final String uid;
  final Runnable wake;
  final Baseline baseline = new Baseline();
  final Contests contests = new Contests();
  final Backoff backoff = new Backoff();
  final HealthStage health = new HealthStage();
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

  void endRecovery() {
    RenderLoop ended = recovery;
    recovery = null;
    if (ended != null) {
      ended.close();
    }
  }
}
