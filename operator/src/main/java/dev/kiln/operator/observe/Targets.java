package dev.kiln.operator.observe;

import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.manifest.Copies;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Seal;
import dev.kiln.operator.plan.Target;
import dev.kiln.operator.plan.Waves;
import dev.kiln.operator.render.Render;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;

/** Finds where the objects of a render go in a cluster. */
public final class Targets {
  private Targets() {}

  /** Looks each kind up in the cluster, and else among the render's own CRDs. */
  public static Desired of(Render render, Seal seal, Desired.Purpose purpose, Discovery discovery) {
    Map<String, Map<String, Optional<Resource>>> resources = new HashMap<>();
    SequencedMap<ObjectId, Target> targets = new LinkedHashMap<>();
    List<Failure> failures = new ArrayList<>();
    List<Manifest> unplaced = new ArrayList<>();
    List<Copies.Original> originals = Copies.originals(render.manifests());
    for (Manifest manifest : render.manifests()) {
      Optional<Resource> resource =
          resources
              .computeIfAbsent(manifest.apiVersion(), _ -> new HashMap<>())
              .computeIfAbsent(
                  manifest.id().kind(),
                  kind ->
                      discovery
                          .find(manifest.apiVersion(), kind)
                          .or(() -> definedBy(render, manifest)));
      if (resource.isEmpty()) {
        unplaced.add(manifest);
        failures.add(
            Failure.temporary(
                    Reason.APPLY_FAILED,
                    "%s: the cluster serves no kind %s in %s; check the spelling, or install its CRD"
                        .formatted(manifest.id(), manifest.id().kind(), manifest.apiVersion()))
                .at(manifest.origin()));
        continue;
      }
      var target = new Target(resource.get(), manifest, originals);
      if (targets.putIfAbsent(target.id(), target) != null) {
        failures.add(
            target.failure(
                Reason.INVALID_MANIFEST,
                "it is rendered twice, as its kind has no namespace",
                true));
      }
    }
    return new Desired(
        purpose,
        render.revision(),
        render.digest(),
        seal,
        targets,
        failures,
        render.doubt(),
        render.fingerprint(),
        // An object that is rendered twice stops every wave.
        failures.size() == unplaced.size() ? Waves.of(targets.values(), unplaced) : Waves.SINGLE);
  }

  private static Optional<Resource> definedBy(Render render, Manifest manifest) {
    ObjectId id = manifest.id();
    return render.manifests().stream()
        .filter(other -> other.id().isCrd() && other.id().name().endsWith("." + id.group()))
        .map(crd -> crd.object().path("spec"))
        .filter(spec ->
            spec.at("/names/kind").asText().equals(id.kind())
                && spec.path("versions")
                    .valueStream()
                    .anyMatch(version ->
                        manifest
                            .apiVersion()
                            .equals(
                                spec.path("group").asText() + "/" + version.path("name").asText())))
        .findFirst()
        .map(spec ->
            new Resource(
                manifest.apiVersion(),
                id.kind(),
                spec.at("/names/plural").asText(),
                !spec.path("scope").asText().equals("Cluster")));
  }
}
