package dev.kiln.e2e.sim;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The objects of a model cluster, with versions, finalizers and garbage collection. None is ever
 * changed in place.
 */
final class ModelStore {
  /** Hears of each change. For a deletion, {@code after} is null. */
  interface Listener {
    void changed(ObjectId id, ObjectNode before, ObjectNode after);
  }

  private final NavigableMap<ObjectId, ObjectNode> objects = new TreeMap<>();
  private final List<Listener> listeners = new ArrayList<>();
  private final InstantSource clock;
  private long version = 1;

  ModelStore(InstantSource clock) {
    this.clock = clock;
  }

  ObjectNode get(ObjectId id) {
    return objects.get(id);
  }

  NavigableMap<ObjectId, ObjectNode> all() {
    return Collections.unmodifiableNavigableMap(objects);
  }

  Collection<ObjectNode> ofKind(Resource resource) {
    return objects
        .subMap(
            new ObjectId(resource.group(), resource.kind(), "", ""),
            new ObjectId(resource.group(), resource.kind() + "!", "", ""))
        .values();
  }

  /** Returns what ends the subscription. */
  Runnable subscribe(Listener listener) {
    listeners.add(listener);
    return () -> listeners.remove(listener);
  }

  /** Stores an object unless it is unchanged, and returns it as it is stored. */
  ObjectNode put(ObjectId id, ObjectNode object, boolean dryRun) {
    ObjectNode before = objects.get(id);
    ObjectNode metadata = object.withObjectProperty("metadata");
    if (before == null) {
      metadata.put("uid", "uid-" + version).put("generation", 1).put("creationTimestamp", now());
    } else if (!before.path("spec").equals(object.path("spec"))) {
      metadata.put("generation", before.at("/metadata/generation").asInt() + 1);
    }
    if (dryRun || object.equals(before)) {
      return object;
    }
    metadata.put("resourceVersion", Long.toString(++version));
    if (metadata.has("deletionTimestamp") && metadata.path("finalizers").isEmpty()) {
      remove(id);
    } else {
      objects.put(id, object);
      List.copyOf(listeners).forEach(listener -> listener.changed(id, before, object));
    }
    return object;
  }

  void delete(ObjectId id) {
    ObjectNode object = objects.get(id);
    if (object != null && object.at("/metadata/finalizers").isEmpty()) {
      remove(id);
    } else if (object != null && !object.path("metadata").has("deletionTimestamp")) {
      ObjectNode marked = object.deepCopy();
      marked
          .withObjectProperty("metadata")
          .put("deletionTimestamp", now())
          .put("generation", object.at("/metadata/generation").asInt() + 1);
      put(id, marked, false);
    }
  }

  private void remove(ObjectId id) {
    List<ObjectId> dependents = dependents(id);
    ObjectNode before = objects.remove(id);
    List.copyOf(listeners).forEach(listener -> listener.changed(id, before, null));
    dependents.forEach(this::delete);
  }

  /** Returns the objects that go when one does. */
  List<ObjectId> dependents(ObjectId id) {
    String uid = Json.metadata(objects.get(id), "uid");
    return objects.entrySet().stream()
        .filter(other ->
            (id.isNamespace() && other.getKey().namespace().equals(id.name()))
                || other
                    .getValue()
                    .path("metadata")
                    .path("ownerReferences")
                    .findValuesAsText("uid")
                    .contains(uid))
        .map(Map.Entry::getKey)
        .toList();
  }

  private String now() {
    return clock.instant().truncatedTo(ChronoUnit.SECONDS).toString();
  }
}
