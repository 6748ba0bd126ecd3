package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.FieldSets;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import java.util.List;

/** Reads the objects of one cluster, as far as the user may and the plan should. */
record LiveObjects(LiveSources sources, Destination destination, boolean withSecrets) {
  /** What a read has found. */
  sealed interface Found {}

  record Present(ObjectNode object) implements Found {}

  record Absent() implements Found {}

  record Unknown() implements Found {}

  boolean mayTouch(ObjectId id) {
    return withSecrets || !id.isSecret();
  }

  Found read(Manifest manifest) {
    if (!mayTouch(manifest.id())) {
      return new Unknown();
    }
    try {
      return destination
          .discovery()
          .find(manifest.apiVersion(), manifest.id().kind())
          .flatMap(resource -> destination.server().getIfServed(resource.path(manifest.id())))
          .<Found>map(Present::new)
          .orElseGet(Absent::new);
    } catch (ApiException e) {
      if (e.is(Refusal.Forbidden.class)) {
        return new Unknown();
      }
      throw e;
    }
  }

  /** Returns an id as the cluster has it. Only that knows whether a custom kind has a namespace. */
  ObjectId placed(ObjectId id) {
    return id.isCustom()
            && destination
                .discovery()
                .find(id)
                .filter(resource -> !resource.namespaced())
                .isPresent()
        ? id.inNamespace("")
        : id;
  }

  /** Returns the fields of a live object that Kiln has set, without its marks. */
  static ObjectNode asApplied(ObjectNode live) {
    ObjectNode object = Json.object();
    object.set("apiVersion", live.get("apiVersion"));
    object.set("kind", live.get("kind"));
    if (only(live, ManagedFields.of(live).own()) instanceof ObjectNode own) {
      object.setAll(own);
    }
    ObjectNode metadata = object.withObjectProperty("metadata");
    for (String field : List.of("labels", "annotations")) {
      if (metadata
          .withObjectProperty(field)
          .remove(List.of(Names.MANAGED, Names.SOURCE, Names.DIGEST))
          .isEmpty()) {
        metadata.remove(field);
      }
    }
    return object;
  }

  /** Takes a set in the form of {@code managedFields}. */
  private static JsonNode only(JsonNode value, JsonNode set) {
    if (set.isEmpty()) {
      return value.deepCopy();
    } else if (value.isArray()) {
      ArrayNode kept = Json.MAPPER.createArrayNode();
      for (JsonNode member : value) {
        set.propertyStream()
            .filter(field -> FieldSets.selects(field.getKey(), member))
            .findFirst()
            .ifPresent(field -> kept.add(only(member, field.getValue())));
      }
      return kept;
    }
    ObjectNode kept = Json.object();
    value.forEachEntry((key, member) -> {
      if (set.has("f:" + key)) {
        kept.set(key, only(member, set.get("f:" + key)));
      }
    });
    return kept;
  }
}
