package dev.kiln.operator.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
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

  private static final int CONTAINERS = 4;

  private Stages() {}

  /** Groups writes so that what Pods read comes before workloads, and admission hooks come last. */
  static List<List<Change>> forWriting(Collection<Change> writes) {
    return group(
        writes,
        write -> {
          ObjectId id = write.id();
          if (id.isContainer()) {
            return 0;
          }
          return CONFIGURATION.contains(id.kind())
              ? 1
              : id.group().equals(ObjectId.ADMISSION) ? 3 : 2;
        });
  }

  static List<List<Change>> forRemoving(Collection<Change> removals) {
    return group(removals, Stages::removalRank);
  }

  /** A place in the order of removals. */
  record Rank(int phase, int wave, int kind) implements Comparable<Rank> {
    private static final Comparator<Rank> ORDER =
        Comparator.comparingInt(Rank::phase)
            .thenComparing(Rank::wave, Comparator.reverseOrder())
            .thenComparingInt(Rank::kind);

    @Override
    public int compareTo(Rank other) {
      return ORDER.compare(this, other);
    }

    boolean isBefore(Rank other) {
      return compareTo(other) < 0;
    }
  }

  /**
   * A container is released first, as after a crash its released contents would not speak for it.
   */
  static Rank removalRank(Change removal) {
    if (removal.action() == Action.RELEASE) {
      return new Rank(removal.id().isContainer() ? -2 : -1, 0, 0);
    }
    return deletionRank(removal.id(), Objects.requireNonNull(removal.seen().live()).wave());
  }

  /** Waves go in falling order. Containers and rights outlast them all, as the rest needs those. */
  static Rank deletionRank(ObjectId id, int wave) {
    int kind = kindRank(id);
    return new Rank(kind >= CONTAINERS ? kind : 0, wave, kind);
  }

  /**
   * Custom resources go while their controller still runs, which may be in a nested source.
   * Admission hooks go before their servers, containers after their contents, and rights last.
   */
  private static int kindRank(ObjectId id) {
    if (id.isCustom()) {
      return id.isSource() ? 1 : 0;
    } else if (id.group().equals(ObjectId.RBAC) || id.is("", "ServiceAccount")) {
      return CONTAINERS + 1;
    }
    return id.isContainer() ? CONTAINERS : id.group().equals(ObjectId.ADMISSION) ? 2 : 3;
  }

  /**
   * Tells whether an object could vanish with a Namespace or a CRD. For a CRD, its group counts.
   */
  static boolean mayContain(ObjectId container, ObjectId id) {
    return container.isNamespace()
        ? container.name().equals(id.namespace())
        : container.name().substring(container.name().indexOf('.') + 1).equals(id.group());
  }

  private static <T, R extends Comparable<R>> List<List<T>> group(
      Collection<T> items, Function<T, R> rank) {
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

  /** Tells whether an object is of a kind that {@link #prerequisites} can name. */
  public static boolean isPrerequisite(ObjectId id) {
    return id.isContainer()
        || Set.of("Role", "ClusterRole", "ServiceAccount", "PriorityClass", "RuntimeClass")
            .contains(id.kind());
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
