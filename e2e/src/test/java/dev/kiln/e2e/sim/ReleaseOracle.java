package dev.kiln.e2e.sim;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.plan.Releases;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Judges the order of an operator's writes, and how often it runs a Job for a release. */
final class ReleaseOracle {
  /** One Job of one release of one source. */
  private record Run(String source, int release, ObjectId job) {}

  private final Repository repository;
  private final Consumer<String> violation;

  /** How many retries had been asked for when each run was last started. */
  private final Map<Run, Integer> started = new HashMap<>();

  private final Map<ObjectId, Run> present = new HashMap<>();
  private final Set<Run> completed = new HashSet<>();

  /** The objects that have ever been paused. A release goes on without those. */
  private final Set<ObjectId> paused = new HashSet<>();

  private int runs;
  private int writesInRollbacks;
  private int writesBehindJobs;

  ReleaseOracle(ModelCluster cluster, Repository repository, Consumer<String> violation) {

    this.repository = repository;
    this.violation = violation;
    cluster.store.subscribe((id, _, after) -> {
      if (after != null && "paused".equals(Json.annotation(after, Names.APPLY))) {
        paused.add(id);
      }
      if (after != null && present.containsKey(id) && after.path("status").has("completionTime")) {
        completed.add(present.get(id));
      }
    });
  }

  /** Returns the objects of the release in force, as the repository has them. */
  List<Manifest> inForce(KclSource source) {
    Releases releases = Releases.of(source.statusOrEmpty());
    return releases
        .find(releases.inForce())
        .map(release -> repository.at(release.revision()).get(source.getSpec().path()))
        .orElse(List.of());
  }

  void check(KclSource source, ObjectId id, ObjectNode before, ObjectNode after) {
    Releases releases = Releases.of(source.statusOrEmpty());
    boolean rolledBack = releases.rollback() != null;
    writesInRollbacks += rolledBack ? 1 : 0;
    Function<ObjectId, Run> runOf =
        job -> new Run(source.getMetadata().getUid(), releases.inForce(), job);
    Manifest manifest =
        inForce(source).stream().filter(one -> one.id().equals(id)).findFirst().orElse(null);
    if (after != null
        && before == null
        && "each-release".equals(Json.annotation(after, Names.APPLY))) {
      Run run = runOf.apply(id);
      Integer earlier = started.put(run, releases.runs().retries());
      present.put(id, run);
      runs++;
      if (rolledBack || manifest == null) {
        violation.accept(source.key() + " ran " + id + " for no new release");
      } else if (earlier != null && earlier == releases.runs().retries()) {
        violation.accept(source.key() + " ran " + id + " twice for release " + releases.inForce());
      }
    }
    boolean brings =
        after != null
            && manifest != null
            && !id.isNamespace()
            && (manifest.isEachRelease()
                ? before == null
                : manifest.digest().equals(Json.annotation(after, Names.DIGEST)))
            && (before == null
                ? manifest.isEachRelease()
                : Observed.of(before).digestIsKilns()
                    && !manifest.digest().equals(Json.annotation(before, Names.DIGEST)));
    for (Manifest job : inForce(source)) {
      if (brings && !rolledBack && job.isEachRelease() && job.wave() < manifest.wave()) {
        writesBehindJobs++;
        if (!completed.contains(runOf.apply(job.id())) && !paused.contains(job.id())) {
          violation.accept(
              source.key() + " wrote " + id + " before " + job.id() + " had completed");
        }
      }
    }
  }

  /**
   * Returns the smallest of the numbers of runs, of writes in a rollback, and of writes that waited
   * for a Job.
   */
  int leastExercised() {
    return Math.min(runs, Math.min(writesInRollbacks, writesBehindJobs));
  }
}
