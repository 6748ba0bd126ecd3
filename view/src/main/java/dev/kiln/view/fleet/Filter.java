package dev.kiln.view.fleet;

import dev.kiln.view.status.SourceState;
import dev.kiln.view.status.SourceSummary;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Which sources a list shows. An empty text and a null state leave nothing out.
 *
 * @param search words that must all occur in a source's name, state, revision or destination
 * @param page from 1
 */
public record Filter(
    String search, String namespace, @Nullable SourceState state, String cluster, int page) {
  public static final Filter NONE = new Filter("", "", null, "", 1);

  public Filter withState(@Nullable SourceState other) {
    return new Filter(search, namespace, other, cluster, 1);
  }

  public Filter withPage(int other) {
    return new Filter(search, namespace, state, cluster, other);
  }

  /** Returns the test of all but the state, as each state shows how many it would leave. */
  Predicate<SourceSummary> ignoringState() {
    List<String> words = List.of(search.strip().toLowerCase(Locale.ROOT).split("\\s+", -1));
    return source ->
        (namespace.isEmpty() || namespace.equals(source.namespace()))
            && (cluster.isEmpty() || cluster.equals(source.cluster()))
            && (search.isBlank() || words.stream().allMatch(text(source)::contains));
  }

  private static String text(SourceSummary source) {
    return String.join(
            "\n",
            source.key(),
            source.state().text(),
            source.ready().reason(),
            source.trouble(),
            source.revision(),
            source.cluster(),
            source.targetNamespace())
        .toLowerCase(Locale.ROOT);
  }
}
