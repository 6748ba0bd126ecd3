package dev.kiln.view.fleet;

import dev.kiln.view.status.SourceSummary;
import java.util.List;

/**
 * The sources that a user can see.
 *
 * @param scope the namespaces that were looked at, or nothing if that was all of them
 */
public record Listing(List<SourceSummary> sources, Freshness freshness, List<String> scope) {
  public static final Listing EMPTY = new Listing(List.of(), new Freshness.Current(), List.of());
}
