package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Source;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.render.Lookups;
import dev.kiln.operator.render.References;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where the programs of one side get what the operator would read from its cluster. */
public interface Setting {
  /** Returns the ConfigMaps, Secrets and Flux sources of a source's namespace. */
  References references(KclSource source);

  /** Returns a Flux source, whether or not it has an artifact. */
  Optional<JsonNode> flux(KclSource source, Source.Flux flux);

  Lookups.Reader lookups();

  /** Returns what is searched last for an import. */
  @Nullable Tree types(KclSource source);

  /** Tells whether all comes from files that the user gave, whose Secrets are then no secret. */
  boolean isFiles();
}
