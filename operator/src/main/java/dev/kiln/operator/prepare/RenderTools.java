package dev.kiln.operator.prepare;

import dev.kiln.operator.render.Lanes;
import dev.kiln.operator.render.Renderer;
import dev.kiln.sources.Sources;
import dev.kiln.sources.schema.ClusterTypes;

/** What makes renders. It outlives a term as leader, with its caches. */
public record RenderTools(Sources sources, Renderer renderer, Lanes lanes, ClusterTypes types) {}
