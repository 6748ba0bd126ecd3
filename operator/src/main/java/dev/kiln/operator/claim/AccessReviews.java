package dev.kiln.operator.claim;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Tenants;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** Asks the API server what the accounts of other sources may do. One instance serves one pass. */
public final class AccessReviews implements ClaimReader.Rights {
  private static final String REVIEWS = "/apis/authorization.k8s.io/v1/selfsubjectaccessreviews";

  private record Question(String source, Resource resource, String namespace, String name) {}

  private final Tenants tenants;
  private final Discovery discovery;
  private final Map<Question, Boolean> answers = new HashMap<>();

  public AccessReviews(Tenants tenants, Discovery discovery) {
    this.tenants = tenants;
    this.discovery = discovery;
  }

  /** The right to a whole kind settles it for every object of that kind. */
  @Override
  public boolean mayWrite(KclSource source, ObjectId id) {
    return discovery
        .find(id)
        .map(resource ->
            Stream.of("", id.name())
                .map(name -> new Question(source.key(), resource, id.namespace(), name))
                .anyMatch(
                    question -> answers.computeIfAbsent(question, _ -> ask(source, question))))
        .orElse(true);
  }

  private boolean ask(KclSource source, Question question) {
    ObjectNode review =
        Json.object()
            .put("apiVersion", "authorization.k8s.io/v1")
            .put("kind", "SelfSubjectAccessReview");
    review
        .withObject("/spec/resourceAttributes")
        .put("verb", "patch")
        .put("group", question.resource().group())
        .put("resource", question.resource().plural())
        .put("namespace", question.namespace())
        .put("name", question.name());
    return tenants
        .existing(source)
        .map(server -> server.create(REVIEWS, review, true).at("/status/allowed").asBoolean())
        .orElse(false);
  }
}
