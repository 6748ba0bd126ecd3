package dev.kiln.operator.observe;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Consents;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Change;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/**
 * Finds what a deletion would take along that must not be lost: volumes and their claims, protected
 * and paused objects, and those of other sources. It follows owner references, Namespaces and CRDs.
 */
public record Dependents(Cluster cluster, Discovery discovery) {
  /** One listed object, with the UIDs of its owners. */
  private record Node(ObjectId id, String uid, String crd, List<String> owners, boolean precious) {}

  /** Returns an entry for each deletion. */
  public Map<ObjectId, List<ObjectId>> of(String source, List<Change> deletions) {
    Map<String, Resource> resources = new TreeMap<>();
    List<Resource> everyKind = discovery.deletable();
    for (Change deletion : deletions) {
      ObjectId id = deletion.id();
      String namespace = id.isNamespace() ? id.name() : id.namespace();
      for (Resource resource : everyKind) {
        if (resource.namespaced() || id.namespace().isEmpty()) {

          resources.put(resource.collection(namespace), resource);
        }
      }
    }
    List<Node> nodes =
        cluster
            .inParallel(
                List.copyOf(resources.entrySet()),
                one -> list(source, one.getValue(), one.getKey(), deletions))
            .stream()
            .flatMap(List::stream)
            .distinct()
            .toList();
    Map<String, List<Node>> byOwner = new HashMap<>();
    nodes.forEach(node ->
        node.owners()
            .forEach(uid -> byOwner.computeIfAbsent(uid, _ -> new ArrayList<>()).add(node)));
    Map<ObjectId, List<ObjectId>> found = new HashMap<>();
    deletions.forEach(
        deletion -> found.put(deletion.id(), preciousBelow(deletion, nodes, byOwner)));
    return found;
  }

  private List<Node> list(String source, Resource resource, String path, List<Change> deletions) {
    boolean containers = deletions.stream().anyMatch(deletion -> deletion.id().isContainer());
    List<Node> nodes = new ArrayList<>();
    try {
      new ApiServer(cluster)
          .listMetadata(
              path + "?",
              item -> {
                JsonNode owners = item.at("/metadata/ownerReferences");
                if (containers || !owners.isEmpty()) {
                  ObjectId id =
                      resource.id(Json.metadata(item, "namespace"), Json.metadata(item, "name"));
                  String crd = resource.plural() + "." + resource.group();
                  nodes.add(
                      new Node(
                          id,
                          Json.metadata(item, "uid"),
                          crd,
                          owners.findValuesAsText("uid"),
                          isPrecious(source, id, item)));
                }
              });
    } catch (ApiException e) {
      // An operator whose rights were narrowed sees no more than they allow. And one custom kind
      // with a broken webhook must not stop all pruning, unless it may be inside what goes.
      boolean broken =
          !containers && resource.id("", "").isCustom() && e.is(Refusal.Unavailable.class);
      if (!broken && !e.is(Refusal.Forbidden.class) && !e.is(Refusal.NotServed.class)) {
        throw e;
      }
    }
    return nodes;
  }

  /** The claim of an ephemeral volume is meant to go with its Pod. */
  private static boolean isPrecious(String source, ObjectId id, JsonNode object) {
    String prune = Consents.prune(object);
    String owner = Json.annotation(object, Names.SOURCE);
    boolean ephemeral =
        object.at("/metadata/ownerReferences").findValuesAsText("kind").contains("Pod");
    // Controllers copy annotations to what they make, but only an applied object has Kiln's fields.
    boolean copy = owner != null && ManagedFields.of(object).own().isEmpty();
    return Json.metadata(object, "deletionTimestamp").isEmpty()
        && ((id.isVolume() && !ephemeral && !Consents.ENABLED.equals(prune))
            || (!copy
                && (Consents.forbids(prune)
                    || Observed.of(object).paused()
                    || (owner != null && !owner.equals(source)))));
  }

  private static List<ObjectId> preciousBelow(
      Change deletion, List<Node> nodes, Map<String, List<Node>> byOwner) {
    ObjectId id = deletion.id();
    Deque<Node> left =
        new ArrayDeque<>(
            byOwner.getOrDefault(Objects.requireNonNull(deletion.seen().live()).uid(), List.of()));
    if (id.isContainer()) {
      nodes.stream()
          .filter(node -> id.name().equals(id.isCrd() ? node.crd() : node.id().namespace()))
          .forEach(left::add);
    }
    Set<Node> doomed = new HashSet<>();
    while (!left.isEmpty()) {
      Node node = left.remove();
      if (doomed.add(node)) {
        left.addAll(byOwner.getOrDefault(node.uid(), List.of()));
      }
    }
    return doomed.stream().filter(Node::precious).map(Node::id).distinct().sorted().toList();
  }
}
