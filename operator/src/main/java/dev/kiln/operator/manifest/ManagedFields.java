package dev.kiln.operator.manifest;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Who set which field of an object. The strays are the fields that Kiln takes over, so that its
 * next apply removes those that the program lacks.
 */
public final class ManagedFields {
  /** Tools whose objects Kiln inherits. Once an object is Kiln's, they are left alone. */
  private static final Set<String> PREDECESSORS =
      Set.of(
          "kustomize-controller",
          "kcl-controller",
          "argocd-controller",
          "argocd-application-controller",
          "helm");

  /** The annotations by which people steer Kiln, and which it therefore never removes. */
  private static final List<String> STEERING =
      List.of(Names.APPLY, Names.PRUNE, Names.RECREATE, Names.APPROVED, Names.RECONCILE_AT);

  private final JsonNode object;
  private final List<String> ignoredPaths;
  private final boolean adopting;

  public ManagedFields(JsonNode object, List<String> ignoredPaths, boolean adopting) {
    this.object = object;
    this.ignoredPaths = ignoredPaths;
    this.adopting = adopting;
  }

  public static ManagedFields of(JsonNode object) {
    return new ManagedFields(object, List.of(), false);
  }

  private JsonNode entries() {
    return object.path("metadata").path("managedFields");
  }

  private static boolean isKilns(JsonNode entry) {
    return entry.path("manager").asText().equals(Names.FIELD_MANAGER)
        && entry.path("operation").asText().equals("Apply");
  }

  /** Returns the fields that Kiln applied and still owns. */
  public JsonNode own() {
    return entries()
        .valueStream()
        .filter(ManagedFields::isKilns)
        .findFirst()
        .map(entry -> entry.path("fieldsV1"))
        .orElseGet(Json::object);
  }

  /** Returns when Kiln last changed the object, to the second. */
  public Optional<Instant> applied() {
    return latest(entries().valueStream().filter(ManagedFields::isKilns));
  }

  /** Returns when anyone last changed the object, to the second. */
  public Optional<Instant> changed() {
    return latest(entries().valueStream());
  }

  private static Optional<Instant> latest(Stream<JsonNode> entries) {
    return entries
        .filter(entry -> entry.hasNonNull("time"))
        .map(entry -> Instant.parse(entry.get("time").asText()))
        .max(Comparator.naturalOrder());
  }

  /** Tells whether Kiln applied an annotation and still owns it. */
  public boolean ownsAnnotation(String name) {
    return own().at("/f:metadata/f:annotations").has("f:" + name);
  }

  /** Tells whether a field belongs to others and not to Kiln. */
  public boolean belongsToOthers(JsonPointer pointer) {
    return FieldSets.locate(own(), object, pointer).isEmpty()
        && entries()
            .valueStream()
            .anyMatch(
                entry -> FieldSets.locate(entry.path("fieldsV1"), object, pointer).isPresent());
  }

  /** Returns the stray fields of all managers together. */
  public ObjectNode strays() {
    ObjectNode all = Json.object();
    entries().forEach(entry -> FieldSets.addAll(all, strays(entry)));
    return all;
  }

  /** Returns a copy of the object without the stray fields, which a dry run keeps. */
  public ObjectNode withoutStrays() {
    ObjectNode erased = object.deepCopy();
    FieldSets.erase(erased, FieldSets.minus(strays(), own()));
    return erased;
  }

  private ObjectNode strays(JsonNode entry) {
    String manager = entry.path("manager").asText();
    boolean byHand =
        manager.equals("kubectl")
            || manager.equals("before-first-apply")
            || (manager.startsWith("kubectl-") && !manager.equals("kubectl-rollout"));
    if (!(byHand || (adopting && PREDECESSORS.contains(manager)))
        || entry.has("subresource")
        || !(entry.get("fieldsV1") instanceof ObjectNode fields)) {
      return Json.object();
    }
    ObjectNode strays = fields.deepCopy();
    strays.remove("f:status");
    FieldSets.remove(strays, List.of("f:metadata", "f:finalizers"));
    FieldSets.remove(strays, List.of("f:metadata", "f:labels", "f:" + Names.SHARD));
    STEERING.forEach(
        name -> FieldSets.remove(strays, List.of("f:metadata", "f:annotations", "f:" + name)));
    for (String path : ignoredPaths) {
      FieldSets.locate(strays, object, JsonPointer.compile(path))
          .ifPresent(keys -> FieldSets.remove(strays, keys));
    }
    return strays;
  }

  /** Returns the object's {@code managedFields} with every stray field given to Kiln. */
  public ArrayNode withStraysTaken() {
    ArrayNode result = Json.MAPPER.createArrayNode();
    ObjectNode own =
        Json.object()
            .put("manager", Names.FIELD_MANAGER)
            .put("operation", "Apply")
            .put("fieldsType", "FieldsV1");
    ObjectNode fields = strays();
    for (JsonNode entry : entries()) {
      if (isKilns(entry)) {
        own.setAll((ObjectNode) entry);
        FieldSets.addAll(fields, entry.path("fieldsV1"));
        continue;
      }
      ObjectNode strays = strays(entry);
      ObjectNode kept = FieldSets.minus(entry.path("fieldsV1"), strays);
      if (!strays.isEmpty()) {
        own.putIfAbsent("apiVersion", entry.get("apiVersion"));
      }
      if (!kept.isEmpty()) {
        result.add(entry.<ObjectNode>deepCopy().set("fieldsV1", kept));
      }
    }
    return result.add(own.set("fieldsV1", fields));
  }

  /** Returns the managers that have stray fields, or fields that Kiln would own after an apply. */
  public Set<String> rivals(ManagedFields afterApply) {
    ObjectNode lost = FieldSets.minus(afterApply.own(), own());
    Set<String> rivals = new TreeSet<>();
    for (JsonNode entry : entries()) {
      if (!strays(entry).isEmpty() || !FieldSets.minus(lost, entry.path("fieldsV1")).equals(lost)) {
        rivals.add(entry.path("manager").asText());
      }
    }
    return rivals;
  }
}
