package dev.kiln.e2e.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Proofs;
import dev.kiln.operator.plan.Seal;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Judges what an operator leaves for its successor to trust, and what that one then asks. */
final class RestartOracle {
  private final ModelCluster cluster;
  private final Repository repository;
  private int trusted;

  RestartOracle(ModelCluster cluster, Repository repository) {
    this.cluster = cluster;
    this.repository = repository;
  }

  private List<KclSource> sources() {
    return cluster.store.ofKind(Resource.KCL_SOURCES).stream().map(KclSource::of).toList();
  }

  private static String reason(KclSource source) {
    return source.statusOrEmpty().condition("Ready").map(Condition::getReason).orElse("");
  }

  /** Fails if a proof matches an object that is not as its source last applied it. */
  void assertProofsAreTrue() {
    for (KclSource source : sources()) {
      ObjectNode anchor =
          cluster.store.get(Resource.SECRETS.id(Story.HOME, Seal.secretName(source)));
      if (source.statusOrEmpty().proofs() == null || anchor == null) {
        continue;
      }
      assertThat(reason(source)).as("%s, which has proofs", source.key()).isEqualTo("Succeeded");
      Proofs proofs = Proofs.of(source, Directory.inventory(source), Seal.of(anchor).key());
      for (Manifest manifest :
          repository
              .at(source.statusOrEmpty().lastAppliedRevision())
              .get(source.getSpec().path())) {
        ObjectNode live = cluster.store.get(manifest.id());
        if (live != null && proofs.holdFor(manifest.id(), Observed.of(live))) {
          assertThat(
                  List.of(
                      live.path("data"), live.path("spec"), Json.annotation(live, Names.SOURCE)))
              .as("the proven %s", manifest.id())
              .isEqualTo(
                  List.of(
                      manifest.object().path("data"),
                      manifest.object().path("spec"),
                      source.key()));
        }
      }
    }
  }

  /**
   * Fails if a restart of a cluster at rest stores a status, or asks about a ConfigMap that is
   * corrected.
   */
  void assertQuiet(Runnable restart) {
    List<String> paths =
        sources().stream()
            .filter(source -> source.key().endsWith("correct"))
            .flatMap(source -> Directory.inventory(source).objects().stream())
            .filter(id -> id.is("", "ConfigMap"))
            .map(Story::path)
            .toList();
    List<Cluster.Request> requests = new ArrayList<>();
    cluster.audit = requests::add;
    restart.run();
    cluster.audit = _ -> {};

    assertThat(requests)
        .filteredOn(request ->
            !request.user().endsWith(Story.POWERLESS) && !request.path().contains(Story.POWERLESS))
        .map(request -> request.path().replaceFirst("\\?.*", ""))
        .as("the requests of a restart at rest")
        .noneMatch(path ->
            paths.contains(path)
                || path.matches(".*/(secrets/kiln-uid-\\d+|kclsources/.*/status)"));
    trusted += paths.size();
  }

  /** Fails if a source stays Ready on the proofs of an account that it lost while Kiln was down. */
  void assertRightsAreNotInherited(Consumer<Runnable> restartAfter) {
    sources().stream()
        .filter(source ->
            source.key().endsWith("correct")
                && source.annotation(Names.SOURCE) == null
                && source.getSpec().dependsOn().isEmpty()
                && Directory.inventory(source).objects().stream()
                    .anyMatch(id -> id.is("", "ConfigMap")))
        .findFirst()
        .map(source -> Resource.KCL_SOURCES.id(Story.HOME, source.getMetadata().getName()))
        .ifPresent(id -> {
          ObjectNode patch = Json.object();
          patch.putObject("spec").put("serviceAccountName", Story.POWERLESS);
          restartAfter.accept(() -> new ApiServer(cluster).mergePatch(Story.path(id), patch));
          assertThat(reason(KclSource.of(cluster.store.get(id))))
              .as("%s without rights", id)
              .isEqualTo("Forbidden");
        });
  }

  /** Returns how many objects a restart has been seen to leave unread. */
  int trusted() {
    return trusted;
  }
}
