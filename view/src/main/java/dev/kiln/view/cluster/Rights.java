package dev.kiln.view.cluster;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;

/** Asks the API server who the user is, and what they may do. */
public record Rights(ApiServer server) {
  /** Returns what a request gives, or nothing if the user has no right to it. */
  public static <T> Optional<T> ifAllowed(Supplier<T> request) {
    try {
      return Optional.of(request.get());
    } catch (ApiException e) {
      if (e.is(Refusal.Forbidden.class)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** Returns the user's name, or the empty string if the server does not tell. */
  public String user() {
    return ifAllowed(() -> review("authentication.k8s.io/v1", "SelfSubjectReview", Json.object()))
        .map(review -> review.at("/status/userInfo/username").asText(""))
        .orElse("");
  }

  /** Every action is a patch of the source, so one right decides them all. */
  public boolean maySteer(KclSource source) {
    ObjectNode question = Json.object();
    question
        .withObject("/spec/resourceAttributes")
        .put("verb", "patch")
        .put("group", Resource.KCL_SOURCES.group())
        .put("resource", Resource.KCL_SOURCES.plural())
        .put("namespace", source.getMetadata().getNamespace())
        .put("name", source.getMetadata().getName());
    // A user who may not ask finds out by trying.
    return ifAllowed(() -> review("authorization.k8s.io/v1", "SelfSubjectAccessReview", question))
        .map(review -> review.at("/status/allowed").asBoolean())
        .orElse(true);
  }

  private ObjectNode review(String apiVersion, String kind, ObjectNode body) {
    String path = Resource.root(apiVersion) + "/" + kind.toLowerCase(Locale.ROOT) + "s";
    return server.create(path, body.put("apiVersion", apiVersion).put("kind", kind), false);
  }
}
