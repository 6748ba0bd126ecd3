package dev.kiln.operator.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The order of writes and deletions. */
public final class Stages {
  private static final Set<String> CONFIGURATION =
      Set.of(
          "ServiceAccount",
          "ConfigMap",
          "Secret",
          "ResourceQuota",
          "LimitRange",
          "PriorityClass",
          "RuntimeClass",
          "StorageClass",
          "Role",
          "ClusterRole");

  private Stages() {}

  /** Groups writes so that what Pods read comes before workloads, and admission hooks come last. */
  public static List<List<Step.Write>> forWriting(Collection<Step.Write> writes) {
    return group(
        writes,
        write -> {
          ObjectId id = write.target().id();
          if (id.isContainer()) {
            return 0;
          }
          return CONFIGURATION.contains(id.kind())
              ? 1
              : id.group().equals("admissionregistration.k8s.io") ? 3 : 2;
        });
  }

  /**
   * Groups removals so that containers go after their contents, and rights go last. A container is
   * released first, as after a crash its released contents would no longer speak for it.
   */
  public static List<List<Removal>> forRemoving(Collection<Removal> removals) {
    return group(
        removals,
        removal -> {
          ObjectId id = removal.id();
          if (removal instanceof Removal.Release && id.isContainer()) {
            return -1;
          }
          return id.group().equals(ObjectId.RBAC) || id.is("", "ServiceAccount")
              ? 2
              : id.isContainer() ? 1 : 0;
        });
  }

  private static <T> List<List<T>> group(Collection<T> items, Function<T, Integer> rank) {
    return List.copyOf(
        items.stream()
            .collect(Collectors.groupingBy(rank, TreeMap::new, Collectors.toList()))
            .values());
  }

  /** Returns the Namespace and the CRD that an object would vanish with. */
  public static List<ObjectId> containers(Target target) {
    return List.of(
        ObjectId.core("Namespace", "", target.id().namespace()),
        Resource.CRDS.id("", target.resource().plural() + "." + target.id().group()));
  }

  /** Returns the objects that the API server looks at to admit this one. */
  public static List<ObjectId> prerequisites(Target target) {
    ObjectId id = target.id();
    List<ObjectId> ids = new ArrayList<>(containers(target));
    if (id.is(ObjectId.RBAC, "RoleBinding") || id.is(ObjectId.RBAC, "ClusterRoleBinding")) {
      JsonNode role = target.manifest().object().path("roleRef");
      String kind = role.path("kind").asText();
      ids.add(
          new ObjectId(
              ObjectId.RBAC,
              kind,
              kind.equals("Role") ? id.namespace() : "",
              role.path("name").asText()));
    } else if (id.is("", "Pod")) {
      JsonNode spec = target.manifest().object().path("spec");
      ids.add(
          ObjectId.core(
              "ServiceAccount", id.namespace(), spec.path("serviceAccountName").asText("default")));
      ids.add(
          new ObjectId(
              "scheduling.k8s.io", "PriorityClass", "", spec.path("priorityClassName").asText()));
      ids.add(
          new ObjectId("node.k8s.io", "RuntimeClass", "", spec.path("runtimeClassName").asText()));
    }
    return ids;
  }
}
