package dev.kiln.e2e.sim;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Releases;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;

/**
 * What people do to the releases of a source: go back, call that off, and run failed Jobs again.
 */
final class Steering {
  private final Random random;
  private final ModelCluster cluster;
  private final Consumer<String> log;
  private int serial;

  Steering(Random random, ModelCluster cluster, Consumer<String> log) {
    this.random = random;
    this.cluster = cluster;
    this.log = log;
  }

  private List<KclSource> sources() {
    return cluster.store.ofKind(Resource.KCL_SOURCES).stream()
        .map(KclSource::of)
        .filter(
            source -> !Set.of(Story.ROOT, Story.POWERLESS).contains(source.getMetadata().getName()))
        .toList();
  }

  void act() {
    List<KclSource> sources = sources();
    if (sources.isEmpty()) {
      return;
    }
    KclSource source = sources.get(random.nextInt(sources.size()));
    if (random.nextBoolean() || !mend(source)) {
      // The number may be that of a release which is no longer kept, or of none.
      int newest = Releases.of(source.statusOrEmpty()).newest();
      annotate(source, Names.ROLLBACK_TO, String.valueOf(Math.max(1, newest - random.nextInt(5))));
    }
  }

  /** Ends a rollback or retries a run, and tells whether one had yet to be asked for. */
  boolean mend() {
    return sources().stream().anyMatch(this::mend);
  }

  private boolean mend(KclSource source) {
    Releases releases = Releases.of(source.statusOrEmpty());
    ReleaseLog.Rollback rollback = releases.rollback();
    if (source.annotation(Names.ROLLBACK_TO) != null) {
      annotate(source, Names.ROLLBACK_TO, null);
    } else if (rollback != null
        && rollback.automatic()
        && !String.valueOf(rollback.from()).equals(source.annotation(Names.ROLLBACK_ENDED))) {
      annotate(source, Names.ROLLBACK_ENDED, String.valueOf(rollback.from()));
    } else if (releases.inForce() == releases.newest()
        && !releases.runs().failed().isEmpty()
        && Objects.equals(releases.retried(), source.annotation(Names.RETRY_AT))) {
      annotate(source, Names.RETRY_AT, "t" + serial++);
    } else {
      return false;
    }
    return true;
  }

  private void annotate(KclSource source, String name, String value) {
    log.accept("annotate " + source.key() + " with " + name + "=" + value);
    new ApiServer(cluster)
        .send(
            "PATCH",
            Resource.KCL_SOURCES.path(Story.HOME, source.getMetadata().getName())
                + "?fieldManager=kubectl-annotate",
            "application/merge-patch+json",
            Story.annotate(Json.object(), name, value).toString());
  }
}
