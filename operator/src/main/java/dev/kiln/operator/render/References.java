package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import java.util.Optional;

/** The ConfigMaps and Secrets of one KclSource's namespace. */
@FunctionalInterface
public interface References {
  /** Returns the whole object, as an API server or a manifest has it. */
  Optional<JsonNode> find(Kind kind, String name);
}
