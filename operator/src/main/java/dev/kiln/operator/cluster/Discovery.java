package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Finds the resource for a kind. What it has found is kept until {@link #forget}. */
public final class Discovery {
  private record Kind(String group, String kind) {}

  private final ApiServer server;
  private final Map<String, Map<String, Resource>> versions = new ConcurrentHashMap<>();
  private final Map<Kind, Resource> preferred = new ConcurrentHashMap<>();

  Discovery(ApiServer server) {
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
  public Optional<JsonNode> definition(ObjectId id) {
    List<String> names = new ArrayList<>();
    server.list(
        Resource.CRDS.collection("") + "?",
        ApiServer.METADATA_LIST,
        crd -> names.add(Json.metadata(crd, "name")));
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
            String plural = resource.path("name").asText();
            String kind = resource.path("kind").asText().intern();
            if (!plural.contains("/")) {
              kinds.put(
                  kind,
                  new Resource(apiVersion, kind, plural, resource.path("namespaced").asBoolean()));
            }
          }
          versions.put(apiVersion, kinds);
        });
    return kinds;
  }
}
