package dev.kiln.operator.observe;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.ManagedFields;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells whose an object is that no KclSource owns. */
final class ForeignMarks {
  /** A deployment tool, by the labels or annotations and the field managers that it leaves. */
  private record Tool(String name, List<String> marks, List<String> managers) {}

  private static final List<Tool> TOOLS =
      List.of(
          new Tool(
              "Flux",
              List.of(
                  "kustomize.toolkit.fluxcd.io/name",
                  "helm.toolkit.fluxcd.io/name",
                  "krm.kcl.dev.fluxcd/name"),
              List.of("kustomize-controller", "helm-controller", "kcl-controller")),
          new Tool("Helm", List.of("meta.helm.sh/release-name"), List.of("helm")),
          new Tool(
              "Argo CD",
              List.of("argocd.argoproj.io/tracking-id", "argocd.argoproj.io/instance"),
              List.of("argocd-controller", "argocd-application-controller")),
          new Tool("kapp", List.of("kapp.k14s.io/app"), List.of("kapp")),
          new Tool("Fleet", List.of("objectset.rio.cattle.io/id"), List.of()),
          new Tool("Timoni", List.of("instance.timoni.sh/name"), List.of("timoni")),
          new Tool("Terraform", List.of(), List.of("Terraform", "HashiCorp")),
          new Tool(
              "an apply set",
              List.of("applyset.kubernetes.io/part-of", "config.k8s.io/owning-inventory"),
              List.of()));

  private ForeignMarks() {}

  /** Returns the object's controller, or the tool whose marks it has, or null. */
  static @Nullable String of(JsonNode live) {
    JsonNode metadata = live.path("metadata");
    for (JsonNode owner : metadata.path("ownerReferences")) {
      if (owner.path("controller").asBoolean()) {
        return "its controller " + owner.path("kind").asText() + "/" + owner.path("name").asText();
      }
    }
    Set<String> managers = ManagedFields.of(live).managers();
    return TOOLS.stream()
        .filter(tool ->
            tool.marks().stream()
                    .anyMatch(mark ->
                        metadata.path("labels").has(mark) || metadata.path("annotations").has(mark))
                || tool.managers().stream().anyMatch(managers::contains))
        .map(Tool::name)
        .findFirst()
        .orElse(null);
  }
}
