package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.sources.schema.Capabilities;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Reads a cluster's version and APIs, for Helm charts. */
final class ServedApis implements Supplier<Capabilities> {
  /** One answer then has every kind. A server before Kubernetes 1.27 gives only the versions. */
  private static final String AGGREGATED =
      "application/json;g=apidiscovery.k8s.io;v=v2;as=APIGroupDiscoveryList,"
          + "application/json;g=apidiscovery.k8s.io;v=v2beta1;as=APIGroupDiscoveryList,"
          + "application/json";

  private final ApiServer server;

  /** The kinds of an API that is down stay as they were, or a chart would drop its objects. */
  private final Map<String, List<String>> lastKinds = new ConcurrentHashMap<>();

  private volatile Capabilities last = Capabilities.UNKNOWN;

  ServedApis(ApiServer server) {
    this.server = server;
  }

  /** Each source keeps the answer that it got, so equal answers are one object. */
  @Override
  public Capabilities get() {
    try {
      Capabilities now = read();
      Capabilities before = last;
      if (now.equals(before)) {
        return before;
      }
      last = now;
      return now;
    } catch (ApiException e) {
      throw new UncheckedIOException(
          "cannot read the cluster's APIs: " + e.getMessage(), new IOException(e));
    }
  }

  private Capabilities read() {
    List<String> versions = new ArrayList<>(List.of("v1"));
    readKinds("v1");
    JsonNode apis = Json.parse(server.read("/apis", AGGREGATED));
    for (JsonNode group : apis.path("items")) {
      for (JsonNode version : group.path("versions")) {
        String name = Json.metadata(group, "name") + "/" + version.path("version").asText();
        versions.add(name);
        if (!version.path("freshness").asText().equals("Stale")) {
          lastKinds.put(name, kinds(version, "/responseKind/kind"));
        }
      }
    }
    for (JsonNode group : apis.path("groups")) {
      for (JsonNode version : group.path("versions")) {
        versions.add(version.path("groupVersion").asText());
        readKinds(versions.getLast());
      }
    }
    SortedSet<String> all = new TreeSet<>(versions);
    versions.forEach(version ->
        lastKinds.getOrDefault(version, List.of()).forEach(kind -> all.add(version + "/" + kind)));
    // An aggregated API chooses its own names, and helm splits a flag's value at commas and quotes.
    all.removeIf(api -> !api.matches("[-\\w./]{1,400}"));
    return new Capabilities(
        Json.parse(server.read("/version", "application/json")).path("gitVersion").asText(),
        List.copyOf(all));
  }

  private void readKinds(String version) {
    try {
      server
          .getIfServed(Resource.root(version))
          .ifPresent(list -> lastKinds.put(version, kinds(list, "/kind")));
    } catch (ApiException e) {
      if (version.equals("v1") || !e.is(Refusal.Unavailable.class)) {
        throw e;
      }
    }
  }

  private static List<String> kinds(JsonNode version, String pointer) {
    return version
        .path("resources")
        .valueStream()
        .map(resource -> resource.at(pointer).asText())
        .filter(kind -> !kind.isEmpty())
        .toList();
  }
}
