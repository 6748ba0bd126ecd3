package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import java.util.List;
import java.util.function.Supplier;

/** A cluster is known by the UID of its namespace {@code kube-system}. */
public final class ClusterId {
  private static final Resource NAMESPACES = new Resource("v1", "Namespace", "namespaces", false);
  private static final String NAME = "kube-system";

  private ClusterId() {}

  /** Returns the id, or the empty string if the user may neither get nor list that namespace. */
  public static String of(ApiServer server) {
    List<Supplier<JsonNode>> ways =
        List.of(
            () -> server.get(NAMESPACES.path("", NAME)).orElseGet(Json::object),
            () -> server.find(NAMESPACES, "", NAME));
    for (Supplier<JsonNode> way : ways) {
      try {
        String uid = Json.metadata(way.get(), "uid");
        return uid.matches("[-\\w]{1,64}") ? uid : "";
      } catch (ApiException e) {
        if (!e.is(Refusal.Forbidden.class)) {
          throw e;
        }
      }
    }
    return "";
  }
}
