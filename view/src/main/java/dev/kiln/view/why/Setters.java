package dev.kiln.view.why;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.engine.diagnostic.Cause;
import dev.kiln.engine.diagnostic.Place;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Names the parts of a KclSource that set values beside its program. */
record Setters(KclSource source) {
  /** Returns the namespace of the objects that name none. */
  String targetNamespace() {
    return Objects.requireNonNullElse(
        source.getSpec().targetNamespace(), source.getMetadata().getNamespace());
  }

  /** Returns the field of the spec that gives an argument or an override. */
  String of(Place outside) {
    KclSourceSpec spec = source.getSpec();
    String name = outside.text();
    if (outside.file().equals(Cause.OVERRIDE)) {
      return "spec.overrides";
    } else if (spec.arguments() != null && spec.arguments().has(name)) {
      return "spec.arguments";
    } else if (spec.lookups().stream().anyMatch(lookup -> lookup.name().equals(name))) {
      return "spec.lookups";
    }
    return name.equals("kiln") ? "Kiln's own option" : "spec.argumentsFrom";
  }

  /**
   * Returns what sets a rendered field, unless the program's value is the one that is applied.
   *
   * @param given whether the program gives the field a value
   */
  Optional<String> over(List<Object> steps, boolean given) {
    KclSourceSpec.CommonMetadata common = source.getSpec().commonMetadata();
    if (common != null && steps.size() > 1 && steps.getFirst().equals("metadata")) {
      Map<String, String> entries =
          switch (steps.get(1).toString()) {
            case "labels" -> common.labels();
            case "annotations" -> common.annotations();
            default -> Map.of();
          };
      if (steps.size() > 2
          ? entries.containsKey(steps.get(2).toString())
          : !given && !entries.isEmpty()) {
        return Optional.of("spec.commonMetadata of the KclSource");
      }
    }
    if (given) {
      return Optional.empty();
    } else if (steps.equals(List.of("metadata", "namespace"))) {
      return Optional.of(
          source.getSpec().targetNamespace() != null
              ? "spec.targetNamespace of the KclSource"
              : "the namespace of the KclSource, as the program names none");
    }
    return Optional.of("Kiln, and not by the program");
  }
}
