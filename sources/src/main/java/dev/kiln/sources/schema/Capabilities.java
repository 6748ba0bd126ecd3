package dev.kiln.sources.schema;

import java.util.List;

/**
 * What a Helm chart is told about a cluster.
 *
 * @param version that of Kubernetes, such as {@code v1.34.3}
 * @param apis each served {@code group/version} and {@code group/version/Kind}, sorted
 */
public record Capabilities(String version, List<String> apis) {
  /** Leaves helm with its own defaults, for a run with no cluster. */
  public static final Capabilities UNKNOWN = new Capabilities("", List.of());
}
