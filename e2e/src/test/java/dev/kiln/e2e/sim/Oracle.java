package dev.kiln.e2e.sim;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.prepare.RenderResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Judges each write of an operator by what people have said, and by none of Kiln's own rules. */
final class Oracle {
  private final ModelCluster cluster;
  private final Repository repository;
  private final List<String> violations = new ArrayList<>();

  /** The objects that approved plans have named, with their sources. A deletion uses one up. */
  private final Set<String> approved = new HashSet<>();

  /**
   * The digest of each object that its source was Ready with, and of each Job that has finished.
   */
  private final Map<ObjectId, String> settled = new HashMap<>();

  private final Set<ObjectId> finishedJobs = new HashSet<>();
  private final Set<String> orphaning = new HashSet<>();
  private final Map<String, String> deletedAt = new HashMap<>();
  private final Map<String, Inventory> inventories = new HashMap<>();
  private final ReleaseOracle releases;
  private int deletions;

  Oracle(ModelCluster cluster, Repository repository) {
    this.cluster = cluster;
    this.repository = repository;
    releases = new ReleaseOracle(cluster, repository, violations::add);
    cluster.store.subscribe((id, before, after) -> {
      if (id.isSource() && after != null) {
        sourceChanged(id.key(), before, after);
      } else if (id.isSource()) {
        inventories.remove(id.key());
        deletedAt.remove(id.key());
      } else if (id.isJob() && after != null && after.path("status").has("completionTime")) {
        // To a watch, a Job that loses Kiln's label while it runs was deleted unfinished.
        if (after.at("/metadata/labels").has(Names.MANAGED)) {
          finishedJobs.add(id);
        }
      } else if (id.isJob() && after != null) {
        finishedJobs.remove(id);
      }
    });
  }

  private void sourceChanged(String key, ObjectNode before, ObjectNode after) {
    if (after.path("metadata").has("deletionTimestamp")) {
      deletedAt.putIfAbsent(key, repository.head());
    }
    if (before == null || !before.at("/status/inventory").equals(after.at("/status/inventory"))) {
      Inventory now = Inventory.decode(after.at("/status/inventory").textValue());
      Inventory old = Objects.requireNonNullElse(inventories.put(key, now), Inventory.EMPTY);
      old.objects().stream().filter(id -> !now.holds(id)).forEach(settled::remove);
    }
    if (after.at("/status/conditions/0/reason").asText().equals("Succeeded")
        && !before.path("status").equals(after.path("status"))) {
      ready(key);
    }
  }

  void orphan(String source) {
    orphaning.add(source);
  }

  void approve(String source, JsonNode plan) {
    plan.path("changes")
        .forEach(change ->
            approved.add(
                source
                    + " "
                    + change.path("action").asText()
                    + " "
                    + change.path("object").asText()));
  }

  /** Judges a write that a source makes while it acts on a render, which is null if it has none. */
  void check(String key, RenderResult result, ObjectId id, ObjectNode before, ObjectNode after) {
    ObjectNode source =
        cluster.store.get(Resource.KCL_SOURCES.id(Story.HOME, key.substring(key.indexOf('/') + 1)));
    releases.check(KclSource.of(source), id, before, after);
    if (before != null
        && before.path("data").has(Story.HAND_MADE)
        && (after == null || !after.path("data").has(Story.HAND_MADE))) {
      require(
          Stream.of("Update", "Recreate", "Create")
              .anyMatch(action -> approved.contains(key + " " + action + " " + id)),
          key,
          "destroyed the hand-made",
          id);
    }
    if (after == null) {
      deletions++;
      checkDeletion(key, source, result, id, before);
      return;
    }
    String mark = Json.annotation(after, Names.SOURCE) + " " + Json.annotation(after, Names.DIGEST);
    if (!mark.equals(settled.get(id))) {
      settled.remove(id);
    } else if (before == null && finishedJobs.contains(id)) {
      require(false, key, "ran the finished", id);
    } else if (before == null || !withoutOwnership(before).equals(withoutOwnership(after))) {
      require(!Story.leavesDrift(key), key, "corrected drift that it should leave, of", id);
    }
  }

  private static JsonNode withoutOwnership(ObjectNode object) {
    ObjectNode copy = object.deepCopy();
    copy.withObjectProperty("metadata").remove("managedFields");
    return copy;
  }

  private void checkDeletion(
      String key, ObjectNode source, RenderResult result, ObjectId id, ObjectNode object) {
    JsonNode spec = source.path("spec");
    boolean leaving = deletedAt.containsKey(key);
    boolean rolledBack = source.at("/status/releases").has("rollback");
    List<Manifest> rendered =
        rolledBack || result == null || result.render() == null
            ? releases.inForce(KclSource.of(source))
            : result.render().manifests();
    // An object that is deleted while it is rendered is about to be made again.
    Manifest again =
        rendered.stream().filter(manifest -> manifest.id().equals(id)).findFirst().orElse(null);
    boolean replacing =
        !leaving
            && again != null
            && (again.isEachRelease()
                || Story.ENABLED.equals(Json.annotation(object, Names.RECREATE)));
    boolean wasApproved =
        approved.remove(key + " Delete " + id)
            || (replacing && approved.contains(key + " Recreate " + id));
    require(!spec.path("suspend").asBoolean(), key, "was suspended, and deleted", id);
    require(
        !isKept(id, object) && !"paused".equals(Json.annotation(object, Names.APPLY)),
        key,
        "deleted the protected",
        id);
    for (ObjectId dependent : cluster.store.dependents(id)) {
      ObjectNode along = cluster.store.get(dependent);
      String owner = Json.annotation(along, Names.SOURCE);
      boolean precious =
          !dependent.isNamespace()
              && (isKept(dependent, along) || (owner != null && !owner.equals(key)));
      require(
          !precious || wasApproved || along.path("metadata").has("deletionTimestamp"),
          key,
          "took " + dependent + " along with",
          id);
    }
    if (replacing) {
      require(
          !id.isJob() || again.isEachRelease() || !object.path("status").has("active"),
          key,
          "replaced the running",
          id);
      return;
    }
    require(
        key.equals(Json.annotation(object, Names.SOURCE)), key, "does not own, and deleted,", id);
    require(spec.path("prune").asBoolean(true), key, "does not prune, and deleted", id);
    if (leaving) {
      require(
          !spec.path("deletionPolicy").asText().equals("Orphan") && !orphaning.contains(key),
          key,
          "should orphan, and deleted",
          id);
      require(
          wasApproved || !hasMoved(key, id, repository.since(deletedAt.get(key))),
          key,
          "left with the moved",
          id);
      return;
    }
    require(again == null, key, "deleted the rendered", id);
    require(
        wasApproved || !source.at("/status/releases").has("wave"),
        key,
        "had waves left, and deleted",
        id);
    boolean needsApproval =
        (!rolledBack && spec.path("approval").asText().equals("Manual"))
            || spec.path("maxPrune").asText().equals("0")
            || rendered.isEmpty();
    require(wasApproved || !needsApproval, key, "had no approval, and deleted", id);
    require(
        wasApproved
            || result == null
            || !hasMoved(key, id, List.of(repository.at(result.revision()))),
        key,
        "deleted the moved",
        id);
  }

  /**
   * Tells whether, in each of some commits, a source that is there or is about to be has an object.
   */
  private boolean hasMoved(String from, ObjectId id, List<Map<String, List<Manifest>>> commits) {
    return commits.getFirst().keySet().stream()
        .map(folder -> Resource.KCL_SOURCES.id(Story.HOME, folder))
        .filter(other ->
            !other.key().equals(from)
                && !deletedAt.containsKey(other.key())
                && !other.name().equals(Story.POWERLESS))
        .anyMatch(other ->
            commits.stream().allMatch(commit -> has(commit, other.name(), id))
                && (cluster.store.get(other) != null
                    || (has(repository.at(repository.head()), Story.ROOT, other)
                        && commits.stream().allMatch(commit -> has(commit, Story.ROOT, other)))));
  }

  private static boolean has(Map<String, List<Manifest>> commit, String folder, ObjectId id) {
    return commit.getOrDefault(folder, List.of()).stream()
        .anyMatch(manifest -> manifest.id().equals(id));
  }

  private static boolean isKept(ObjectId id, ObjectNode object) {
    String prune = Json.annotation(object, Names.PRUNE);
    return "keep".equals(Json.annotation(object, "helm.sh/resource-policy"))
        || "disabled".equals(prune)
        || (prune == null && Set.of("Namespace", "PersistentVolumeClaim").contains(id.kind()));
  }

  /** Notes the objects of a source that has just said that it is Ready. */
  private void ready(String key) {
    for (ObjectId id : inventories.get(key).objects()) {
      ObjectNode object = cluster.store.get(id);
      if (object != null
          && key.equals(Json.annotation(object, Names.SOURCE))
          && Observed.of(object).digestIsKilns()) {
        settled.put(id, key + " " + Json.annotation(object, Names.DIGEST));
      }
    }
  }

  private void require(boolean holds, String source, String what, ObjectId id) {
    if (!holds) {
      violations.add(source + " " + what + " " + id);
    }
  }

  /**
   * Fails if any write was wrong, or an object names a source that neither has nor has reported it.
   */
  void assertSound() {
    cluster
        .store
        .all()
        .forEach((id, object) -> {
          String owner = Json.annotation(object, Names.SOURCE);
          if (owner != null && !object.path("metadata").has("deletionTimestamp")) {
            Inventory inventory = inventories.get(owner);
            boolean listed =
                inventory != null
                    && (inventory.holds(id) || inventory.state(id) == Inventory.State.OFFERED);
            require(listed || wasReported(owner, id), owner, "has lost track of", id);
          }
        });
    if (!violations.isEmpty()) {
      throw new AssertionError(String.join("; ", violations));
    }
  }

  private boolean wasReported(String owner, ObjectId id) {
    return cluster.events.stream()
        .filter(event -> owner.equals(Story.HOME + "/" + event.at("/involvedObject/name").asText()))
        .map(event -> event.path("reason").asText() + " " + event.path("message").asText())
        .anyMatch(text ->
            text.contains("left as they are")
                || (text.startsWith("Orphaned") && text.contains(id.toString())));
  }

  int releasesExercised() {
    return releases.leastExercised();
  }

  int deletions() {
    return deletions;
  }
}
