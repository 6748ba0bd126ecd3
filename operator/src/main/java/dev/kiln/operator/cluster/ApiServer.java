package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.fabric8.kubernetes.client.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * JSON requests to an API server, as one user. Each blocks, and fails with {@link ApiException}, or
 * with {@link CancellationException} if its thread is interrupted.
 */
public final class ApiServer {
  /** Asks for the metadata alone of a list's objects. */
  static final String METADATA_LIST =
      "application/json;as=PartialObjectMetadataList;g=meta.k8s.io;v=v1,application/json";

  /** Asks for an object's metadata alone. A server that cannot do that sends it whole. */
  static final String METADATA =
      "application/json;as=PartialObjectMetadata;g=meta.k8s.io;v=v1,application/json";

  private static final String JSON = "application/json";
  private static final String MANAGER = "?fieldManager=" + Names.FIELD_MANAGER;

  private static final int ATTEMPTS = 4;

  private static final long MAX_RETRY_AFTER_SECONDS = 5;

  private final Transport transport;
  private final Function<HttpRequest.Builder, HttpResponse<byte[]>> exchange;
  private final Instant rightsSettle;

  /** Sends requests as the transport's own user. */
  ApiServer(Transport transport) {
    this(transport, transport::send, Instant.MIN);
  }

  private ApiServer(
      Transport transport,
      Function<HttpRequest.Builder, HttpResponse<byte[]>> exchange,
      Instant rightsSettle) {
    this.transport = transport;
    this.exchange = exchange;
    this.rightsSettle = rightsSettle;
  }

  /** Returns a server for a caller that limits its own requests. */
  static ApiServer withoutPermits(Transport transport) {
    return new ApiServer(transport, transport::sendNow, Instant.MIN);
  }

  /** Returns this server with a listener for the warnings that come with its answers. */
  public ApiServer withWarnings(Consumer<List<String>> listener) {
    return new ApiServer(
        transport,
        exchange.andThen(response -> {
          if (response.isSuccessful()) {
            listener.accept(Replies.warnings(response.headers("Warning")));
          }
          return response;
        }),
        rightsSettle);
  }

  /**
   * Returns this server as a service account sees it.
   *
   * @param rightsSettle until then a refusal is tried again, as a new binding takes a moment to
   *     count
   */
  ApiServer asServiceAccount(String namespace, String name, Instant rightsSettle) {
    String user = "system:serviceaccount:" + namespace + ":" + name;
    return new ApiServer(
        transport,
        request -> exchange.apply(request.setHeader("Impersonate-User", user)),
        rightsSettle);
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
    return attempt(transport.request(path, accept));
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

  /** Returns what the server would store in place of an object, with its defaults. */
  public ObjectNode tryUpdate(String path, JsonNode object) {
    return send("PUT", path + MANAGER + dry(true), JSON, object.toString());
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

  /** Replaces an object's status in the same way, and returns the new version. */
  public String replaceStatus(String path, String version, JsonNode status) {
    return Json.metadata(
        replace(path + "/status", version, "/status", status, METADATA), "resourceVersion");
  }

  private ObjectNode replace(
      String path, String version, String pointer, JsonNode value, String accept) {
    ArrayNode operations = Json.MAPPER.createArrayNode();
    operations
        .addObject()
        .put("op", "replace")
        .put("path", "/metadata/resourceVersion")
        .put("value", version);
    operations.addObject().put("op", "add").put("path", pointer).set("value", value);
    return send(
        "PATCH", path + MANAGER, "application/json-patch+json", operations.toString(), accept);
  }

  /** Deletes an object, and in the background its dependents, if it meets the preconditions. */
  public void delete(String path, JsonNode preconditions) {
    ObjectNode options =
        Json.object()
            .put("apiVersion", "v1")
            .put("kind", "DeleteOptions")
            .put("propagationPolicy", "Background");
    send("DELETE", path, JSON, options.set("preconditions", preconditions).toString());
  }

  private static String dry(boolean dryRun) {
    return dryRun ? "&dryRun=All" : "";
  }

  /** Sends a body of a content type to a path with its query. */
  public ObjectNode send(String method, String path, String type, String body) {
    return send(method, path, type, body, JSON);
  }

  private ObjectNode send(String method, String path, String type, String body, String accept) {
    return Json.parse(attempt(transport.request(path, accept).method(method, type, body)));
  }

  private byte[] attempt(HttpRequest.Builder request) {
    for (int attempt = 1; ; attempt++) {
      Duration pause = Duration.ofMillis(50L << Math.min(attempt, ATTEMPTS));
      ApiException failure;
      try {
        HttpResponse<byte[]> response = exchange.apply(request);
        if (response.isSuccessful()) {
          return response.body();
        }
        failure =
            Replies.refusal(
                response.code(), response.body() == null ? new byte[0] : response.body());
        String retryAfter = response.header("Retry-After");
        if (retryAfter != null && retryAfter.matches("[0-9]{1,9}")) {
          pause = Duration.ofSeconds(Math.min(Long.parseLong(retryAfter), MAX_RETRY_AFTER_SECONDS));
        }
      } catch (ApiException e) {
        failure = e;
      }
      boolean again =
          failure.is(Refusal.Forbidden.class)
              ? Instant.now().isBefore(rightsSettle)
              : failure.is(Refusal.Temporary.class) && attempt < ATTEMPTS;
      if (!again) {
        throw failure;
      }
      Threads.sleep(pause);
    }
  }
}
