package dev.kiln.operator.render;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The objects that a program is made from. Applying one would replace it, and pruning delete it.
 */
final class OwnInputs {
  private OwnInputs() {}

  static void requireUntouched(KclSource source, List<Manifest> manifests) {
    KclSourceSpec spec = source.getSpec();
    String namespace = RunSettings.namespace(source);
    if (spec.kubeConfig() != null) {
      return;
    }
    Map<ObjectId, String> roles = new HashMap<>();
    for (ArgumentsFrom from : spec.argumentsFrom()) {
      String kind = from.kind() == ArgumentsFrom.Kind.SECRET ? "Secret" : "ConfigMap";
      roles.put(new ObjectId("", kind, namespace, from.name()), "is named in spec.argumentsFrom");
    }
    Stream.concat(Stream.of(spec.source()), spec.mounts().stream().map(KclSourceSpec.Mount::source))
        .flatMap(from -> Stream.ofNullable(from.configMap()))
        .forEach(map ->
            roles.put(
                Resource.CONFIG_MAPS.id(namespace, map.name()), "holds this program's files"));
    for (Manifest manifest : manifests) {
      String role = roles.get(manifest.id());
      if (role != null) {
        throw Failure.permanent(
                Reason.INVALID_MANIFEST,
                "%s %s, so the program may not render it; rename one of the two"
                    .formatted(manifest.id(), role))
            .at(manifest.origin())
            .exception();
      }
    }
  }
}
