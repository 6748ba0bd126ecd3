package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.crds.Source;
import java.util.Optional;

/** The ConfigMaps, Secrets and Flux sources of one KclSource's namespace. */
@FunctionalInterface
public interface References {
  /** Returns the whole object, as an API server or a manifest has it. */
  Optional<JsonNode> find(Kind kind, String name);

  /** Returns a Flux source, with its namespace and status. */
  default Optional<JsonNode> find(Source.Flux flux) {
    return Optional.empty();
  }
}
