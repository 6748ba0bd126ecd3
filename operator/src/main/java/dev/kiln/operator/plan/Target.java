package dev.kiln.operator.plan;

import static dev.kiln.operator.manifest.Consents.ENABLED;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.operator.manifest.Consents;
import dev.kiln.operator.manifest.Copies;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FieldPlaces;
import dev.kiln.operator.manifest.FieldSets;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.manifest.Resource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A manifest, with the place that a cluster has for it.
 *
 * @param originals the generated values of Secrets, of which it may have copies
 */
public record Target(
    ObjectId id, Resource resource, Manifest manifest, List<Copies.Original> originals) {
  /** No object has this version, so an apply that demands it can create, and cannot update. */
  private static final String CREATE_ONLY = "1";

  public Target(Resource resource, Manifest manifest) {
    this(resource, manifest, List.of());
  }

  public Target(Resource resource, Manifest manifest, List<Copies.Original> originals) {
    this(
        resource.namespaced() ? manifest.id() : manifest.id().inNamespace(""),
        resource,
        manifest,
        manifest.generated().isEmpty() ? List.of() : originals);
  }

  Target with(Manifest other) {
    return new Target(id, resource, other, originals);
  }

  /** Returns this target with the values that a live object has for its generated fields. */
  public Target keeping(JsonNode live) {
    if (manifest.generated().isEmpty()) {
      return this;
    }
    ObjectNode object = manifest.object();
    LiveValues.keep(object, manifest, live);
    return with(manifest.withGeneratedValues(object, manifest.generated()));
  }

  /** Returns what a live object has in the generated fields whose rendered values are secret. */
  public List<String> keptSecrets(JsonNode live, Redactor secrets) {
    return LiveValues.secrets(manifest, live, secrets);
  }

  public String path() {
    return resource.path(id);
  }

  /**
   * What an object's annotations allow.
   *
   * @param prune as {@link Consents#prune} gives it
   */
  public record Marks(@Nullable String prune, boolean recreate, boolean adopt) {}

  /** Returns the rendered protection, as {@link Consents#prune} gives it. */
  public @Nullable String prune() {
    return Consents.prune(manifest.object());
  }

  /** Tells whether the program allows a deletion that someone may have forbidden by hand. */
  public boolean consents() {
    return !Consents.given(manifest.object()).isEmpty();
  }

  /**
   * Returns the consents that Kiln applied and the program no longer gives. An apply does not
   * remove one that another manager set too, as the one before an adoption may have.
   */
  public List<String> withdrawn(JsonNode live) {
    return Consents.given(live).stream()
        .filter(name ->
            Json.annotation(manifest.object(), name) == null
                && ManagedFields.of(live).ownsAnnotation(name))
        .toList();
  }

  /** Returns the stricter of a live object's marks and those that an apply would leave it with. */
  public Marks marks(JsonNode live) {
    ObjectNode object = manifest.object();
    boolean kept =
        Consents.forbids(Consents.prune(live)) || Consents.forbids(Consents.prune(object));
    return new Marks(
        kept ? Consents.DISABLED : afterApply(Names.PRUNE, object, live),
        ENABLED.equals(afterApply(Names.RECREATE, object, live)),
        ENABLED.equals(Json.annotation(object, Names.ADOPT)));
  }

  /**
   * Returns the annotations to patch into an object that is otherwise left alone. Null removes one.
   */
  public ObjectNode marksAlone(String owner, Observed live) {
    ObjectNode annotations = Json.object();
    return live.owner().equals(owner)
        ? annotations.put(Names.PRUNE, prune())
        : annotations.put(Names.SOURCE, owner);
  }

  /** Tells whether an update can be another than the rendered object. */
  public boolean dependsOnLiveObject() {
    return !manifest.ignoredPaths().isEmpty()
        || !manifest.generated().isEmpty()
        || Injected.concerns(id);
  }

  /** Returns who set which field of a live object, given what Kiln leaves to others. */
  public ManagedFields fields(JsonNode live, boolean adopting, List<String> kept) {
    List<String> ignored = new ArrayList<>(ignoredPaths(live));
    ignored.addAll(kept);
    return new ManagedFields(live, ignored, adopting);
  }

  /** Returns the JSON pointers of the fields of a live object that are left to others. */
  public List<String> ignoredPaths(JsonNode live) {
    return Stream.concat(
            Stream.concat(
                manifest.ignoredPaths().stream(),
                LiveValues.places(manifest, live).values().stream()),
            (Injected.concerns(id)
                    ? Injected.of(id, manifest.object(), live)
                    : List.<Injected.Field>of())
                .stream().map(Injected.Field::pointer))
        .toList();
  }

  /** What Kiln wrote follows the program. What others wrote stays, unless it is the laxer. */
  private static @Nullable String afterApply(String consent, JsonNode object, JsonNode live) {
    String rendered = Json.annotation(object, consent);
    String now = Json.annotation(live, consent);
    return now != null
            && (rendered == null || rendered.equals(ENABLED))
            && !ManagedFields.of(live).ownsAnnotation(consent)
        ? now
        : rendered;
  }

  /** Returns the object as it is applied, with the marks of its owner. */
  public ObjectNode body(String owner) {
    ObjectNode object = manifest.object();
    if (!resource.namespaced()) {
      object.withObjectProperty("metadata").remove("namespace");
    }
    if (!id.isCustom()) {
      Repeats.drop(object);
    }
    return marked(object, owner);
  }

  private ObjectNode marked(ObjectNode object, String owner) {
    ObjectNode metadata = object.withObjectProperty("metadata");
    metadata.withObjectProperty("labels").put(Names.MANAGED, "true");
    metadata
        .withObjectProperty("annotations")
        .put(Names.SOURCE, owner)
        .put(Names.DIGEST, manifest.digest());
    return object;
  }

  /** Returns an apply that fails with a conflict if the object exists. */
  public ObjectNode creation(String owner) {
    ObjectNode object = body(owner);
    object.withObjectProperty("metadata").put("resourceVersion", CREATE_ONLY);
    return object;
  }

  /**
   * Returns an apply that leaves the ignored fields of a live object as they are. Kiln's marks and
   * a step towards safety from deletion are never ignored, and a protection that others gave it
   * stays.
   */
  public ObjectNode update(String owner, JsonNode live) {
    ObjectNode object = keeping(live).body(owner);
    ObjectNode rendered = manifest.object();
    for (Injected.Field field : Injected.of(id, object, live)) {
      ((ObjectNode) field.parent()).remove(field.name());
    }
    manifest.ignoredPaths().forEach(path -> leave(object, JsonPointer.compile(path), live));
    for (String consent : Consents.NAMES) {
      String wanted = Json.annotation(rendered, consent);
      if (Consents.forbids(wanted)) {
        object.withObject("/metadata/annotations").put(consent, wanted);
      } else if (!Objects.equals(afterApply(consent, rendered, live), wanted)
          || (wanted == null && ENABLED.equals(Json.annotation(object, consent)))) {
        object.withObject("/metadata/annotations").remove(consent);
      }
    }
    if (Consents.forbids(Consents.prune(rendered)) && !Consents.forbids(Consents.prune(object))) {
      object.withObject("/metadata/annotations").put(Names.PRUNE, Consents.DISABLED);
    }
    return marked(object, owner);
  }

  /** An apply removes a field that it omits and no one else owns, so such a field is repeated. */
  private static void leave(ObjectNode object, JsonPointer pointer, JsonNode live) {
    JsonNode current = live.at(pointer).deepCopy();
    JsonPointer last = pointer.last();
    if (object.at(pointer).isMissingNode()) {
      if (!current.isMissingNode()
          && FieldSets.locate(ManagedFields.of(live).own(), live, pointer).isPresent()) {
        keep(object, live, pointer);
      }
    } else if (object.at(pointer.head()) instanceof ArrayNode list) {
      if (!current.isMissingNode()) {
        list.set(last.getMatchingIndex(), current);
      }
    } else if (object.at(pointer.head()) instanceof ObjectNode parent) {
      if (current.isMissingNode()
          || (current.isValueNode() && ManagedFields.of(live).belongsToOthers(pointer))) {
        parent.remove(last.getMatchingProperty());
      } else {
        parent.set(last.getMatchingProperty(), current);
      }
    }
  }

  /** Copies a field that the program no longer has, with any parents that went with it. */
  private static void keep(JsonNode rendered, JsonNode live, JsonPointer pointer) {
    String name = pointer.getMatchingProperty();
    if (rendered.isArray()) {
      int index = pointer.getMatchingIndex();
      if (!pointer.tail().matches()
          && rendered.path(index).path("name").equals(live.path(index).path("name"))) {
        keep(rendered.path(index), live.path(index), pointer.tail());
      }
    } else if (rendered instanceof ObjectNode parent && pointer.tail().matches()) {
      parent.set(name, live.path(name).deepCopy());
    } else if (rendered instanceof ObjectNode parent) {
      keep(
          live.path(name).isObject() ? parent.withObjectProperty(name) : parent.path(name),
          live.path(name),
          pointer.tail());
    }
  }

  /** Returns a failure that names this object and points at the line that built it. */
  public Failure failure(Reason reason, String message, boolean permanent) {
    return failure(reason, message, permanent, manifest.origin());
  }

  /**
   * Returns one for what an API server says, which points at the line of the field that it names.
   */
  public Failure complaint(Reason reason, String message, boolean permanent) {
    return failure(reason, message, permanent, new FieldPlaces(manifest).ofComplaint(message));
  }

  private Failure failure(Reason reason, String message, boolean permanent, @Nullable Place place) {
    return new Failure(reason, id + ": " + message, List.of(), permanent).at(place);
  }
}
