package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Finds the resource for a kind. What it has found is kept until {@link #forget}. */
public final class Discovery {
  private record Kind(String group, String kind) {}

  private static final Resource API_SERVICES =
      new Resource("apiregistration.k8s.io/v1", "APIService", "apiservices", false);

  private final ApiServer server;
  private final Map<String, Map<String, Resource>> versions = new ConcurrentHashMap<>();
  private final Map<Kind, Resource> preferred = new ConcurrentHashMap<>();

  public Discovery(ApiServer server) {
    this.server = server;
  }

  /** Returns the resource for a kind in one version. A miss always asks the server. */
  public Optional<Resource> find(String apiVersion, String kind) {
    Resource known = versions.getOrDefault(apiVersion, Map.of()).get(kind);
    return Optional.ofNullable(known != null ? known : load(apiVersion).get(kind));
  }

  /** Returns the resource for an object in any version, or nothing if its kind is not served. */
  public Optional<Resource> find(ObjectId id) {
    var kind = new Kind(id.group(), id.kind());
    Resource known = preferred.get(kind);
    if (known != null) {
      return Optional.of(known);
    }
    for (String apiVersion : apiVersions(id.group())) {
      Optional<Resource> found = find(apiVersion, id.kind());
      if (found.isPresent()) {
        preferred.put(kind, found.get());
        return found;
      }
    }
    return Optional.empty();
  }

  /** Tells whether a resource's kind is served in another version, or in its own. */
  public boolean serves(String apiVersion, Resource resource) {
    return apiVersion.equals(resource.apiVersion())
        || find(apiVersion, resource.kind()).isPresent();
  }

  /**
   * Makes a request about an object in whichever version is served, or returns nothing if its whole
   * kind is proven to be gone.
   */
  public <T> Optional<T> atServedVersion(ObjectId id, Function<Resource, T> request) {
    try {
      return findOrProveGone(id).map(request);
    } catch (ApiException e) {
      if (!e.is(Refusal.NotServed.class)) {
        throw e;
      }
      // The version that was known may be gone, and not the object.
      forget(id.group());
      return findOrProveGone(id).map(request);
    }
  }

  private Optional<Resource> findOrProveGone(ObjectId id) {
    Optional<Resource> resource = find(id);
    if (resource.isEmpty() && definition(id).isPresent()) {
      throw new ApiException(
          new Refusal.NotServed(), "its CRD exists, but no version of it is served");
    }
    return resource;
  }

  /**
   * Returns every kind whose objects are stored and can be deleted, but for Events. An aggregated
   * API that is down is left out, as the garbage collector cannot reach it either.
   */
  public List<Resource> deletable() {
    List<String> apiVersions = new ArrayList<>(List.of("v1"));
    Json.parse(server.read("/apis", "application/json"))
        .path("groups")
        .forEach(group ->
            group
                .path("versions")
                .forEach(version -> apiVersions.add(version.path("groupVersion").asText())));
    Map<Kind, Resource> found = new LinkedHashMap<>();
    for (String apiVersion : apiVersions) {
      try {
        for (JsonNode resource :
            server
                .getIfServed(Resource.root(apiVersion))
                .orElseGet(Json::object)
                .path("resources")) {
          List<String> verbs = resource.path("verbs").valueStream().map(JsonNode::asText).toList();
          Resource kind = resource(apiVersion, resource);
          if (verbs.containsAll(List.of("list", "delete")) && !kind.kind().equals("Event")) {
            found.putIfAbsent(new Kind(kind.group(), kind.kind()), kind);
          }
        }
      } catch (ApiException e) {
        if (!e.is(Refusal.Unavailable.class) || !isAggregated(apiVersion)) {
          throw e;
        }
      }
    }
    return List.copyOf(found.values());
  }

  private boolean isAggregated(String apiVersion) {
    String name = apiVersion.replaceFirst("(.*)/(.*)", "$2.$1");
    return server.find(API_SERVICES, "", name).path("spec").hasNonNull("service");
  }

  private static Resource resource(String apiVersion, JsonNode described) {
    return new Resource(
        apiVersion,
        described.path("kind").asText().intern(),
        described.path("name").asText(),
        described.path("namespaced").asBoolean());
  }

  /** Drops what is known of a group, whose kinds or versions may have changed. */
  public void forget(String group) {
    versions.keySet().removeIf(apiVersion -> ObjectId.groupOf(apiVersion).equals(group));
    preferred.keySet().removeIf(kind -> kind.group().equals(group));
  }

  void forgetAll() {
    versions.clear();
    preferred.clear();
  }

  /**
   * Returns the CRD of an object's kind, as the server has it now. Its objects exist for as long as
   * it does, also while no version of them is served.
   */
  private Optional<JsonNode> definition(ObjectId id) {
    List<String> names = new ArrayList<>();
    server.listMetadata(
        Resource.CRDS.collection("") + "?", crd -> names.add(Json.metadata(crd, "name")));
    return names.stream()
        .filter(name -> name.substring(name.indexOf('.') + 1).equals(id.group()))
        .map(name -> server.find(Resource.CRDS, "", name))
        .filter(crd -> crd.at("/spec/names/kind").asText().equals(id.kind()))
        .findFirst();
  }

  /** Returns the CRD of a resource, or a missing node if it has none. */
  public JsonNode definition(Resource resource) {
    return server.find(Resource.CRDS, "", resource.plural() + "." + resource.group());
  }

  private List<String> apiVersions(String group) {
    if (group.isEmpty()) {
      return List.of("v1");
    }
    List<String> names = new ArrayList<>();
    server
        .getIfServed("/apis/" + group)
        .ifPresent(found ->
            found
                .path("versions")
                .forEach(version -> names.add(version.path("groupVersion").asText())));
    return names;
  }

  private Map<String, Resource> load(String apiVersion) {
    Map<String, Resource> kinds = new HashMap<>();
    server
        .getIfServed(Resource.root(apiVersion))
        .ifPresent(list -> {
          for (JsonNode resource : list.path("resources")) {
            Resource found = resource(apiVersion, resource);
            if (!found.plural().contains("/")) {
              kinds.put(found.kind(), found);
            }
          }
          versions.put(apiVersion, kinds);
        });
    return kinds;
  }
}
