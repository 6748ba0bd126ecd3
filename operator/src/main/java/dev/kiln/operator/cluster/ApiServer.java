package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.http.HttpClient;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.fabric8.kubernetes.client.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * JSON requests to an API server, as one user. Each blocks, and fails with {@link ApiException}, or
 * with {@link CancellationException} if its thread is interrupted.
 */
public final class ApiServer {
  /** Asks for an object's metadata alone. A server that cannot do that sends it whole. */
  static final String METADATA =
      "application/json;as=PartialObjectMetadata;g=meta.k8s.io;v=v1,application/json";

  private static final String JSON = "application/json";
  private static final String MANAGER = "?fieldManager=" + Names.FIELD_MANAGER;
  private static final int IN_FLIGHT = 64;
  private static final int ATTEMPTS = 4;
  private static final Duration TIMEOUT = Duration.ofSeconds(45);
  private static final long MAX_RETRY_AFTER_SECONDS = 5;

  private final HttpClient http;
  private final String base;
  private final Semaphore inFlight;
  private final @Nullable String user;
  private final Instant rightsSettle;

  /** Sends requests as the client's own user. */
  public ApiServer(KubernetesClient client) {
    this(
        client.getHttpClient(),
        client.getMasterUrl().toString().replaceFirst("/+$", ""),
        new Semaphore(IN_FLIGHT, true),
        null,
        Instant.MIN);
  }

  private ApiServer(
      HttpClient http,
      String base,
      Semaphore inFlight,
      @Nullable String user,
      Instant rightsSettle) {
    this.http = http;
    this.base = base;
    this.inFlight = inFlight;
    this.user = user;
    this.rightsSettle = rightsSettle;
  }

  /**
   * Returns this server as a service account sees it.
   *
   * @param rightsSettle until then a refusal is tried again, as a new binding takes a moment to
   *     count
   */
  ApiServer asServiceAccount(String namespace, String name, Instant rightsSettle) {
    return new ApiServer(
        http, base, inFlight, "system:serviceaccount:" + namespace + ":" + name, rightsSettle);
  }

  /** Returns what is at a path, or nothing for a 404. */
  public Optional<ObjectNode> get(String path) {
    try {
      return Optional.of(Json.parse(read(path, JSON)));
    } catch (ApiException e) {
      if (e.isNotFound()) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** Returns an object, or a missing node, for a user who may list its kind and not get it. */
  public JsonNode find(Resource resource, String namespace, String name) {
    String selector = Resource.escape("metadata.name=" + name);
    return get(resource.collection(namespace) + "?fieldSelector=" + selector)
        .orElseGet(Json::object)
        .at("/items/0");
  }

  /** Returns the body at a path, in one of the accepted forms. */
  public byte[] read(String path, String accept) {
    return attempt(request(path, accept).build());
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
    return Json.parse(attempt(request(path, accept).method(method, type, body).build()));
  }

  HttpRequest.Builder request(String path, String accept) {
    HttpRequest.Builder request =
        http.newHttpRequestBuilder().uri(base + path).setHeader("Accept", accept);
    return user == null ? request : request.setHeader("Impersonate-User", user);
  }

  HttpClient http() {
    return http;
  }

  private byte[] attempt(HttpRequest request) {
    for (int attempt = 1; ; attempt++) {
      Duration pause = Duration.ofMillis(50L << Math.min(attempt, ATTEMPTS));
      ApiException failure;
      try {
        HttpResponse<byte[]> response = exchange(request);
        if (response.isSuccessful()) {
          return response.body();
        }
        failure =
            ApiException.of(
                response.code(), response.body() == null ? new byte[0] : response.body());
        String retryAfter = response.header("Retry-After");
        if (retryAfter != null && retryAfter.matches("[0-9]{1,9}")) {
          pause = Duration.ofSeconds(Math.min(Long.parseLong(retryAfter), MAX_RETRY_AFTER_SECONDS));
        }
      } catch (ApiException e) {
        failure = e;
      }
      boolean again =
          failure.isUnauthorized()
              ? Instant.now().isBefore(rightsSettle)
              : failure.isTransient() && attempt < ATTEMPTS;
      if (!again) {
        throw failure;
      }
      Threads.sleep(pause);
    }
  }

  private HttpResponse<byte[]> exchange(HttpRequest request) {
    Threads.acquire(inFlight);
    try {
      return await(http.sendAsync(request, byte[].class), TIMEOUT);
    } finally {
      inFlight.release();
    }
  }

  ApiException unreachable(Throwable cause) {
    return ApiException.unreachable(base, cause);
  }

  <T> T await(CompletableFuture<T> answer, Duration timeout) {
    try {
      return answer.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      answer.cancel(true);
      throw Threads.cancelled();
    } catch (ExecutionException e) {
      throw unreachable(e.getCause() == null ? e : e.getCause());
    } catch (TimeoutException | CancellationException e) {
      answer.cancel(true);
      throw unreachable(e);
    }
  }
}
