package dev.kiln.operator.cluster;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * JSON requests to an API server, as one user. Each blocks, and fails with {@link ApiException}, or
 * with {@link CancellationException} if its thread is interrupted.
 */
public final class ApiServer {
  /** Asks for the metadata alone of a list's objects. */
  private static final String METADATA_LIST =
      "application/json;as=PartialObjectMetadataList;g=meta.k8s.io;v=v1,application/json";

  /** Asks for an object's metadata alone. A server that cannot do that sends it whole. */
  static final String METADATA =
      "application/json;as=PartialObjectMetadata;g=meta.k8s.io;v=v1,application/json";

  static final String JSON = "application/json";
  private static final String JSON_PATCH = "application/json-patch+json";
  private static final String MANAGER = "?fieldManager=" + Names.FIELD_MANAGER;

  private final Function<Cluster.Request, Cluster.Reply> exchange;
  private final String user;

  /** Sends requests as the cluster's own user. */
  public ApiServer(Cluster cluster) {
    this(cluster::send, "");
  }

  ApiServer(Function<Cluster.Request, Cluster.Reply> exchange, String user) {
    this.exchange = exchange;
    this.user = user;
  }

  /** Returns this server with a listener for the warnings that come with its answers. */
  public ApiServer withWarnings(Consumer<List<String>> listener) {
    return new ApiServer(
        exchange.andThen(reply -> {
          listener.accept(reply.warnings());
          return reply;
        }),
        user);
  }

  /** Returns this server as a service account sees it. */
  ApiServer asServiceAccount(String namespace, String name) {
    return new ApiServer(exchange, userOf(namespace, name));
  }

  static String userOf(String namespace, String account) {
    return "system:serviceaccount:" + namespace + ":" + account;
  }

  /** Returns a server that sends each request to whichever cluster is the present one. */
  public static ApiServer of(Supplier<Cluster> present) {
    return new ApiServer(request -> present.get().send(request), "");
  }

  /** Returns an object, or nothing if the server says that there is no such object. */
  public Optional<ObjectNode> get(String path) {
    try {
      return Optional.of(Json.parse(read(path, JSON)));
    } catch (ApiException e) {
      if (e.is(Refusal.NotFound.class)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** Returns what is at a path, or nothing for any 404. That does not prove an object gone. */
  public Optional<ObjectNode> getIfServed(String path) {
    try {
      return get(path);
    } catch (ApiException e) {
      if (e.is(Refusal.NotServed.class)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** Returns an object, or a missing node, for a user who may list its kind and not get it. */
  public JsonNode find(Resource resource, String namespace, String name) {
    String selector = Resource.escape("metadata.name=" + name);
    return Json.parse(read(resource.collection(namespace) + "?fieldSelector=" + selector, JSON))
        .at("/items/0");
  }

  /** Returns the body at a path, in one of the accepted forms. */
  public byte[] read(String path, String accept) {
    return exchange.apply(new Cluster.Request("GET", path, accept, user, "", "")).body();
  }

  /** Reads all pages of a list, whose path has a query, and returns its resource version. */
  public String list(String query, String accept, Consumer<JsonNode> items) {
    JsonNode page;
    String next = "";
    do {
      page = Json.parse(read(query + "&limit=500&continue=" + Resource.escape(next), accept));
      page.path("items").forEach(items);
      next = Json.metadata(page, "continue");
    } while (!next.isEmpty());
    return Json.metadata(page, "resourceVersion");
  }

  /** Does the same with the metadata alone of each object. */
  public String listMetadata(String query, Consumer<JsonNode> items) {
    return list(query, METADATA_LIST, items);
  }

  /** Applies an object, taking any field that another manager has, and returns its metadata. */
  public ObjectNode apply(String path, JsonNode object, boolean dryRun) {
    return apply(path, object, dryRun, METADATA);
  }

  /** Returns the whole object as an apply would leave it. */
  public ObjectNode tryApply(String path, JsonNode object) {
    return apply(path, object, true, JSON);
  }

  private ObjectNode apply(String path, JsonNode object, boolean dryRun, String accept) {
    return send(
        "PATCH",
        path + MANAGER + "&force=true&fieldValidation=Strict" + dry(dryRun),
        "application/apply-patch+yaml",
        yamlSafe(object),
        accept);
  }

  /** An apply is read as YAML, which forbids or folds some characters that JSON leaves raw. */
  private static String yamlSafe(JsonNode object) {
    String json = object.toString();
    StringBuilder out = new StringBuilder(json.length());
    for (int i = 0; i < json.length(); i++) {
      char c = json.charAt(i);
      if ((c >= 0x7f && c <= 0x9f) || c == 0x2028 || c == 0x2029 || c == 0xfeff || c >= 0xfffe) {
        out.append("\\u%04x".formatted((int) c));
      } else {
        out.append(c);
      }
    }
    return out.toString();
  }

  public ObjectNode create(String collection, JsonNode object, boolean dryRun) {
    return send(
        "POST",
        collection + MANAGER + "&fieldValidation=Strict" + dry(dryRun),
        JSON,
        object.toString());
  }

  /**
   * Gives a live object the labels, the annotations and the content of another in one patch, and
   * returns it with the server's defaults. Unless that is a dry run, it demands the live version.
   */
  public ObjectNode rewrite(String path, ObjectNode live, ObjectNode wanted, boolean dryRun) {
    ArrayNode operations =
        dryRun ? Json.MAPPER.createArrayNode() : demanding(Json.metadata(live, "resourceVersion"));
    Stream.concat(
            Stream.of("/metadata/labels", "/metadata/annotations"),
            Stream.concat(live.propertyStream(), wanted.propertyStream())
                .map(Map.Entry::getKey)
                .filter(name -> !Set.of("apiVersion", "kind", "metadata", "status").contains(name))
                .map(name -> JsonPointer.empty().appendProperty(name).toString()))
        .distinct()
        .forEach(pointer -> {
          if (!wanted.at(pointer).isMissingNode()) {
            operations
                .addObject()
                .put("op", "add")
                .put("path", pointer)
                .set("value", wanted.at(pointer));
          } else if (!live.at(pointer).isMissingNode()) {
            operations.addObject().put("op", "remove").put("path", pointer);
          }
        });
    return send(
        "PATCH",
        path + MANAGER + "&fieldValidation=Strict" + dry(dryRun),
        JSON_PATCH,
        operations.toString());
  }

  private static ArrayNode demanding(String version) {
    ArrayNode operations = Json.MAPPER.createArrayNode();
    operations
        .addObject()
        .put("op", "replace")
        .put("path", "/metadata/resourceVersion")
        .put("value", version);
    return operations;
  }

  public ObjectNode mergePatch(String path, JsonNode patch) {
    return send("PATCH", path + MANAGER, "application/merge-patch+json", patch.toString());
  }

  /**
   * Replaces one field of an object, or fails with a conflict if that has another version by now.
   */
  public ObjectNode replace(String path, String version, String pointer, JsonNode value) {
    return replace(path, version, pointer, value, JSON);
  }

  /** Does the same, and in that one write removes some fields that exist. */
  public ObjectNode replace(
      String path, String version, String pointer, JsonNode value, List<String> removed) {
    ArrayNode operations = demanding(version);
    operations.addObject().put("op", "add").put("path", pointer).set("value", value);
    removed.forEach(field -> operations.addObject().put("op", "remove").put("path", field));
    return send("PATCH", path + MANAGER, JSON_PATCH, operations.toString());
  }

  /** Replaces an object's status in the same way, and returns the new version. */
  public String replaceStatus(String path, String version, JsonNode status) {
    return Json.metadata(
        replace(path + "/status", version, "/status", status, METADATA), "resourceVersion");
  }

  private ObjectNode replace(
      String path, String version, String pointer, JsonNode value, String accept) {
    ArrayNode operations = demanding(version);
    operations.addObject().put("op", "add").put("path", pointer).set("value", value);
    return send("PATCH", path + MANAGER, JSON_PATCH, operations.toString(), accept);
  }

  /** Deletes an object, and in the background its dependents, if it meets the preconditions. */
  public ObjectNode delete(String path, JsonNode preconditions) {
    ObjectNode options =
        Json.object()
            .put("apiVersion", "v1")
            .put("kind", "DeleteOptions")
            .put("propagationPolicy", "Background");
    return send("DELETE", path, JSON, options.set("preconditions", preconditions).toString());
  }

  private static String dry(boolean dryRun) {
    return dryRun ? "&dryRun=All" : "";
  }

  /** Sends a body of a content type to a path with its query. */
  public ObjectNode send(String method, String path, String type, String body) {
    return send(method, path, type, body, JSON);
  }

  private ObjectNode send(String method, String path, String type, String body, String accept) {
    return Json.parse(
        exchange.apply(new Cluster.Request(method, path, accept, user, type, body)).body());
  }
}
