package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.Reason;
import dev.kiln.engine.Output;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.sources.schema.ClusterTypes;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells which {@code None} fields are applied as null. In a free-form part of a custom resource a
 * null is a value, as in Helm's values. In a typed field the server would refuse it.
 */
final class Nulls {
  private static final String FREE_FORM = "x-kubernetes-preserve-unknown-fields";
  private static final Set<String> TYPED_ROOTS = Set.of("metadata", "status");

  private final Output output;
  private final List<ObjectFinder.Found> rendered;
  private final @Nullable Tree library;
  private final Map<List<String>, Optional<JsonNode>> schemas = new HashMap<>();

  Nulls(Output output, List<ObjectFinder.Found> rendered, @Nullable Tree library) {
    this.output = output;
    this.rendered = rendered;
    this.library = library;
  }

  /**
   * Judges one field of an object.
   *
   * @param path the keys and the positions that lead to the field
   * @param parent the map that has it
   */
  boolean applies(Map<?, ?> object, List<Object> path, Map<?, ?> parent) {
    String apiVersion = String.valueOf(object.get("apiVersion"));
    String version = apiVersion.substring(apiVersion.indexOf('/') + 1);
    var type =
        new ObjectId(ObjectId.groupOf(apiVersion), String.valueOf(object.get("kind")), "", "");
    if (!type.isCustom() || TYPED_ROOTS.contains(path.getFirst().toString())) {
      return false;
    }
    boolean verbatim = output.isVerbatim(parent, path.getLast().toString());
    Optional<JsonNode> known =
        schemas.computeIfAbsent(
            List.of(apiVersion, type.kind()),
            _ -> rendered(type, version).or(() -> served(type, version)));
    if (known.isEmpty()) {
      return verbatim;
    }
    JsonNode schema = known.get();
    for (Object step : path) {
      JsonNode inner = inner(schema, step);
      if (!inner.isObject()) {
        return schema.path(FREE_FORM).asBoolean() || inner.asBoolean();
      }
      schema = inner;
    }
    return verbatim && schema.path("nullable").asBoolean();
  }

  private static JsonNode inner(JsonNode schema, Object step) {
    if (!(step instanceof String key)) {
      return schema.path("items");
    }
    JsonNode declared = schema.path("properties").path(key);
    return declared.isObject() ? declared : schema.path("additionalProperties");
  }

  /** Looks among the program's own CRDs, which the cluster may not have yet. */
  private Optional<JsonNode> rendered(ObjectId type, String version) {
    return rendered.stream()
        .map(ObjectFinder.Found::object)
        .filter(crd ->
            ObjectId.CRD.equals(crd.get("kind"))
                && crd.get("spec") instanceof Map<?, ?> spec
                && type.group().equals(spec.get("group"))
                && spec.get("names") instanceof Map<?, ?> names
                && type.kind().equals(names.get("kind")))
        .limit(1)
        .flatMap(crd -> JsonCopy.of(crd, this).at("/spec/versions").valueStream())
        .filter(one -> one.path("name").asText().equals(version))
        .map(one -> one.at("/schema/openAPIV3Schema"))
        .findFirst();
  }

  private Optional<JsonNode> served(ObjectId type, String version) {
    try {
      return library instanceof ClusterTypes.View cluster
          ? cluster.schema(type.group(), version, type.kind())
          : Optional.empty();
    } catch (UncheckedIOException e) {
      throw Failure.temporary(Reason.SOURCE_UNAVAILABLE, String.valueOf(e.getMessage()))
          .exception();
    }
  }
}
