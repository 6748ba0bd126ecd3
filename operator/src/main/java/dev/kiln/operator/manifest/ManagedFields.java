package dev.kiln.operator.manifest;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Who set which field of an object. The strays are the fields that Kiln takes over, so that its
 * next apply removes those that the program lacks.
 */
public final class ManagedFields {
  /**
   * The managers of Kubernetes' own controllers, which would set their fields on a new object too.
   */
  private static final Pattern CONTROL_PLANE =
      Pattern.compile(
          "kube-(apiserver|controller-manager|scheduler)|kubelet|k3s|(cloud-controller-manager|clusterrole-aggregation-controller)");

  /** Their annotations, for an object that has no record of who set them. */
  private static final Pattern CONTROL_PLANE_ANNOTATION =
      Pattern.compile("f:(pv|volume|volume\\.beta|deployment)\\.kubernetes\\.io/.*");

  /** The annotations by which people steer Kiln, and which it therefore never removes. */
  private static final List<String> STEERING =
      Stream.concat(
              Stream.of(
                  Names.APPLY,
                  Names.PRUNE,
                  Names.RECREATE,
                  Names.APPROVED,
                  Names.RECONCILE_AT,
                  Names.ROLLBACK_TO,
                  Names.ROLLBACK_ENDED,
                  Names.RETRY_AT),
              Consents.OF_OTHER_TOOLS.keySet().stream())
          .toList();

  private final JsonNode object;
  private final List<String> ignoredPaths;
  private final boolean adopting;

  /**
   * Reads an object.
   *
   * @param ignoredPaths JSON pointers of fields that are never strays
   * @param adopting whether the fields of every tool are strays, and not only those set by hand
   */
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

  /** Returns the fields of all managers together. */
  public ObjectNode ofAll() {
    ObjectNode all = Json.object();
    entries().forEach(entry -> FieldSets.addAll(all, entry.path("fieldsV1")));
    return all;
  }

  /** Returns the fields that others own, and keep. */
  public ObjectNode ofOthers() {
    ObjectNode all = Json.object();
    entries()
        .valueStream()
        .filter(entry -> !isKilns(entry))
        .forEach(
            entry -> FieldSets.addAll(all, FieldSets.minus(entry.path("fieldsV1"), strays(entry))));
    return all;
  }

  public Set<String> managers() {
    return entries()
        .valueStream()
        .map(entry -> entry.path("manager").asText())
        .collect(Collectors.toSet());
  }

  /** Returns the API versions in which the managers' fields are recorded. */
  public Set<String> versions() {
    return entries()
        .valueStream()
        .map(entry -> entry.path("apiVersion").asText())
        .collect(Collectors.toSet());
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

  /**
   * Returns the entries of {@code managedFields} that own a field. A part of a list or a map that
   * is owned whole has the owners of that.
   */
  public List<JsonNode> owners(JsonPointer pointer) {
    List<JsonNode> owners =
        entries()
            .valueStream()
            .filter(entry -> FieldSets.locate(entry.path("fieldsV1"), object, pointer).isPresent())
            .toList();
    return !owners.isEmpty() || pointer.matches()
        ? owners
        : owners(pointer.head()).stream().filter(entry -> ownsWhole(entry, pointer)).toList();
  }

  private boolean ownsWhole(JsonNode entry, JsonPointer pointer) {
    JsonNode node = entry.path("fieldsV1");
    Optional<List<String>> keys = FieldSets.locate(node, object, pointer);
    if (keys.isEmpty()) {
      return !pointer.matches() && ownsWhole(entry, pointer.head());
    }
    for (String key : keys.get()) {
      node = node.path(key);
    }
    return node.isEmpty();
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

  private boolean leavesStrays(JsonNode entry) {
    String manager = entry.path("manager").asText();
    if (entry.has("subresource") || isKilns(entry) || manager.equals("kubectl-rollout")) {
      return false;
    }
    // Kiln's own patches only prepare for an apply, which should then own their fields alone.
    return manager.equals("kubectl")
        || manager.startsWith("kubectl-")
        || manager.equals("before-first-apply")
        || manager.equals(Names.FIELD_MANAGER)
        || (adopting && !isController(manager));
  }

  /** Whoever writes an object's status is its controller, and no tool that deployed it. */
  private boolean isController(String manager) {
    return CONTROL_PLANE.matcher(manager).matches()
        || entries()
            .valueStream()
            .anyMatch(entry ->
                entry.path("manager").asText().equals(manager)
                    && entry.path("subresource").asText().equals("status"));
  }

  private ObjectNode strays(JsonNode entry) {
    if (!leavesStrays(entry) || !(entry.get("fieldsV1") instanceof ObjectNode fields)) {
      return Json.object();
    }
    ObjectNode strays = fields.deepCopy();
    strays.remove("f:status");
    FieldSets.remove(strays, List.of("f:metadata", "f:finalizers"));
    FieldSets.remove(strays, List.of("f:metadata", "f:ownerReferences"));
    fields
        .at("/f:metadata/f:annotations")
        .propertyStream()
        .map(Map.Entry::getKey)
        .filter(CONTROL_PLANE_ANNOTATION.asMatchPredicate())
        .forEach(key -> FieldSets.remove(strays, List.of("f:metadata", "f:annotations", key)));
    FieldSets.remove(strays, List.of("f:metadata", "f:labels", "f:" + Names.SHARD));
    STEERING.forEach(
        name -> FieldSets.remove(strays, List.of("f:metadata", "f:annotations", "f:" + name)));
    for (String path : ignoredPaths) {
      FieldSets.locate(strays, object, JsonPointer.compile(path))
          .ifPresent(keys -> FieldSets.remove(strays, keys));
    }
    return strays;
  }

  /**
   * Returns the object's {@code managedFields} with every stray field given to Kiln.
   *
   * @param versions maps each entry's API version to one that is served
   */
  public ArrayNode withStraysTaken(UnaryOperator<String> versions) {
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
    if (own.has("apiVersion")) {
      result.add(own.set("fieldsV1", fields));
    }
    result.forEach(entry ->
        ((ObjectNode) entry).put("apiVersion", versions.apply(entry.path("apiVersion").asText())));
    return result;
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
    rivals.remove(Names.FIELD_MANAGER);
    return rivals;
  }
}
