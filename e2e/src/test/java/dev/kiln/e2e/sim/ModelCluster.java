package dev.kiln.e2e.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.e2e.rig.Io;
import dev.kiln.engine.Request;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.net.URLDecoder;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An API server in memory, for the requests that Kiln makes. */
public final class ModelCluster implements Cluster {
  static final Resource NAMESPACES = new Resource("v1", "Namespace", "namespaces", false);
  static final Resource CLAIMS =
      new Resource("v1", "PersistentVolumeClaim", "persistentvolumeclaims", true);
  static final Resource JOBS = new Resource("batch/v1", "Job", "jobs", true);
  static final Resource WIDGETS = new Resource("example.com/v1", "Widget", "widgets", true);
  static final List<Resource> KINDS =
      List.of(
          NAMESPACES,
          CLAIMS,
          JOBS,
          WIDGETS,
          Resource.CONFIG_MAPS,
          Resource.SECRETS,
          Resource.SERVICE_ACCOUNTS,
          Resource.EVENTS,
          Resource.ROLE_BINDINGS,
          Resource.CRDS,
          Resource.KCL_SOURCES);

  private static final Pattern PATH =
      Pattern.compile(
          "/(?:api/(v1)|apis/([^/]+/[^/]+))(?:/namespaces/([^/]+)(?=/[a-z]+s\\b(?<!/status)))?(?:/([^/]+)(?:/([^/]+)(/status)?)?)?");

  /** Sees each write that is about to be stored. For a deletion, {@code after} is null. */
  interface Admission {
    void check(String user, ObjectId id, ObjectNode before, ObjectNode after);
  }

  final ModelStore store;
  final List<ModelWatch> watches = new ArrayList<>();
  final List<JsonNode> events = new ArrayList<>();
  Admission admission = (_, _, _, _) -> {};
  Consumer<Request> audit = _ -> {};

  public ModelCluster(InstantSource clock) {
    store = new ModelStore(clock);
  }

  @Override
  public Reply send(Request request) {
    audit.accept(request);
    String[] parts = request.path().split("\\?", 2);
    Map<String, String> query = new HashMap<>();
    for (String pair : parts.length < 2 ? List.<String>of() : List.of(parts[1].split("&"))) {
      int equals = pair.indexOf('=');
      if (equals > 0) {
        query.put(pair.substring(0, equals), URLDecoder.decode(pair.substring(equals + 1), UTF_8));
      }
    }
    return new Reply(Json.bytes(answer(request, parts[0], query)), List.of());
  }

  private JsonNode answer(Request request, String path, Map<String, String> query) {
    Matcher parts = PATH.matcher(path);
    if (!parts.matches() || parts.group(4) == null) {
      return discovery(path);
    } else if (parts.group(4).equals("selfsubjectaccessreviews")) {
      return Json.object().set("status", Json.object().put("allowed", isAllowed(request.user())));
    }
    String apiVersion = Objects.requireNonNullElse(parts.group(1), parts.group(2));
    Resource resource =
        KINDS.stream()
            .filter(kind ->
                kind.apiVersion().equals(apiVersion) && kind.plural().equals(parts.group(4)))
            .findFirst()
            .orElseThrow(() -> refusal(new Refusal.NotServed()));
    if (!isAllowed(request.user())) {
      throw refusal(new Refusal.Forbidden(request.user()));
    }
    String namespace = Objects.requireNonNullElse(parts.group(3), "");
    JsonNode body =
        request.body().isEmpty()
            ? Json.object()
            : Io.get(() -> Json.MAPPER.readTree(request.body()));
    if (request.method().equals("GET") && parts.group(5) == null) {
      return list(resource, namespace, query.getOrDefault("fieldSelector", ""));
    }
    ObjectId id =
        resource.id(
            namespace, parts.group(5) == null ? Json.metadata(body, "name") : parts.group(5));
    ObjectNode live = store.get(id);
    boolean applying = request.contentType().contains("apply-patch");
    if (live == null && !applying && !request.method().equals("POST")) {
      throw refusal(new Refusal.NotFound());
    } else if (request.method().equals("GET")) {
      return live;
    } else if (request.method().equals("DELETE")) {
      demand(body.path("preconditions"), live);
      admission.check(request.user(), id, live, null);
      store.delete(id);
      return live;
    }
    ObjectNode changed =
        changed(
            request,
            live,
            body,
            query.getOrDefault("fieldManager", "unknown"),
            parts.group(6) != null);
    return write(request.user(), resource, id, changed, query.containsKey("dryRun"));
  }

  /** The account {@code powerless} has no rights, and every other has all. */
  private static boolean isAllowed(String user) {
    return !user.endsWith(":powerless");
  }

  private static ObjectNode changed(
      Request request, ObjectNode live, JsonNode body, String manager, boolean status) {
    if (request.method().equals("POST")) {
      if (live != null) {
        throw refusal(new Refusal.Conflict());
      }
      return ModelFields.update(Json.object(), (ObjectNode) body, manager, "");
    } else if (request.contentType().contains("apply-patch")) {
      if (live == null && body.path("metadata").has("uid")) {
        throw refusal(new Refusal.Conflict());
      } else if (live != null) {
        demand(body.path("metadata"), live);
      }
      ObjectNode empty =
          Json.object()
              .put("apiVersion", body.path("apiVersion").asText())
              .put("kind", body.path("kind").asText());
      return ModelFields.apply(live == null ? empty : live, (ObjectNode) body, manager);
    }
    ObjectNode patched = live.deepCopy();
    if (body.isArray()) {
      for (JsonNode operation : body) {
        JsonPointer pointer = JsonPointer.compile(operation.path("path").asText());
        var parent = (ObjectNode) patched.at(pointer.head());
        parent.remove(pointer.last().getMatchingProperty());
        if (operation.has("value")) {
          parent.set(pointer.last().getMatchingProperty(), operation.get("value"));
        }
      }
    } else {
      merge(patched, body);
    }
    demand(patched.path("metadata"), live);
    return ModelFields.update(live, patched, manager, status ? "status" : "");
  }

  private static void merge(ObjectNode object, JsonNode patch) {
    patch.forEachEntry((name, value) -> {
      if (value.isObject()) {
        merge(object.withObjectProperty(name), value);
      } else {
        object.set(name, value);
      }
      if (value.isNull() || (value.isObject() && object.get(name).isEmpty())) {
        object.remove(name);
      }
    });
  }

  private static void demand(JsonNode preconditions, ObjectNode live) {
    for (String field : List.of("uid", "resourceVersion")) {
      if (preconditions.has(field)
          && !preconditions.get(field).asText().equals(Json.metadata(live, field))) {
        throw refusal(new Refusal.Conflict());
      }
    }
  }

  private ObjectNode write(
      String user, Resource resource, ObjectId id, ObjectNode object, boolean dryRun) {
    ObjectNode live = store.get(id);
    object.withObjectProperty("metadata").put("name", id.name());
    if (resource.namespaced()) {
      object.withObjectProperty("metadata").put("namespace", id.namespace());
    }
    if (live == null
        && resource.namespaced()
        && store.get(NAMESPACES.id("", id.namespace())) == null) {
      throw refusal(new Refusal.NotFound());
    } else if (live != null
        && live.path("immutable").asBoolean()
        && !live.path("data").equals(object.path("data"))) {
      throw refusal(new Refusal.Immutable(List.of("data")));
    } else if (live != null
        && id.isJob()
        && !live.at("/spec/template").equals(object.at("/spec/template"))) {
      throw refusal(new Refusal.Immutable(List.of("spec.template")));
    } else if (object.path("data").has("not valid")) {
      throw refusal(
          new Refusal.Invalid(List.of(new Refusal.Cause("data[not valid]", "not a valid key"))));
    } else if (resource.equals(Resource.EVENTS)) {
      events.add(object);
      return object;
    }
    if (!dryRun) {
      admission.check(user, id, live, object);
    }
    return store.put(id, object, dryRun);
  }

  private JsonNode list(Resource resource, String namespace, String fieldSelector) {
    String[] field = fieldSelector.split("=", 2);
    ObjectNode list = Json.object();
    ArrayNode items = list.putArray("items");
    store.ofKind(resource).stream()
        .filter(
            object -> namespace.isEmpty() || Json.metadata(object, "namespace").equals(namespace))
        .filter(object ->
            field.length < 2
                || object.at("/" + field[0].replace('.', '/')).asText().equals(field[1]))
        .forEach(items::add);
    return list;
  }

  private static JsonNode discovery(String path) {
    ObjectNode found = Json.object();
    for (Resource kind : KINDS) {
      ObjectNode version = Json.object().put("groupVersion", kind.apiVersion());
      if (path.equals(Resource.root(kind.apiVersion()))) {
        ObjectNode resource = found.withArrayProperty("resources").addObject();
        resource
            .put("name", kind.plural())
            .put("kind", kind.kind())
            .put("namespaced", kind.namespaced());
        resource.putArray("verbs").add("list").add("delete");
      } else if (path.equals("/apis/" + kind.group())) {
        found.putArray("versions").add(version);
      } else if (path.equals("/apis") && !kind.group().isEmpty()) {
        found.withArrayProperty("groups").addObject().putArray("versions").add(version);
      }
    }
    if (found.isEmpty()) {
      throw refusal(new Refusal.NotServed());
    }
    return found;
  }

  static ApiException refusal(Refusal refusal) {
    return new ApiException(refusal, refusal.toString());
  }

  @Override
  public Watch watch(Resource resource, String namespace, String query, Watch.Listener listener) {
    var watch =
        new ModelWatch(
            store,
            resource,
            namespace,
            URLDecoder.decode(query, UTF_8).replaceFirst("^labelSelector=([^=]*).*", "$1"),
            listener);
    watches.removeIf(Watch::hasEnded);
    watches.add(watch);
    return watch;
  }

  /** Lets every watch hear of all that has happened. */
  public void flushWatches() {
    List.copyOf(watches).forEach(watch -> watch.deliver(Integer.MAX_VALUE));
  }

  @Override
  public <T, R> List<R> inParallel(List<T> items, Function<T, R> function) {
    return items.stream().map(function).toList();
  }
}
