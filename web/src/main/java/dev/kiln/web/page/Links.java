package dev.kiln.web.page;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.view.action.Operation;
import dev.kiln.view.fleet.Filter;
import dev.kiln.view.status.SourceSummary;
import java.util.StringJoiner;

/**
 * The addresses of the pages.
 *
 * @param home the path of the overview, which all others start with
 */
public record Links(String home) {
  public String asset(String name) {
    return home + "assets/" + name;
  }

  public String changes() {
    return home + "changes";
  }

  public String overview(Filter filter) {
    return home
        + query(
            "q", filter.search(),
            "namespace", filter.namespace(),
            "state", filter.state() == null ? "" : filter.state().slug(),
            "cluster", filter.cluster(),
            "page", filter.page() == 1 ? "" : String.valueOf(filter.page()));
  }

  public String namespace(String namespace) {
    return home + query("namespace", namespace);
  }

  public String source(String namespace, String name) {
    return home + "sources/" + Resource.escape(namespace) + "/" + Resource.escape(name);
  }

  public String source(SourceSummary source) {
    return source(source.namespace(), source.name());
  }

  /** Returns the page of a source, with word that an operation has been asked for. */
  public String asked(String namespace, String name, Operation operation) {
    return source(namespace, name) + query("asked", operation.slug());
  }

  /**
   * Returns the page of an object.
   *
   * @param field the JSON pointer of the field to explain, or empty
   */
  public String object(String namespace, String name, ObjectId id, String field) {
    return source(namespace, name)
        + "/object"
        + query(
            "group",
            id.group(),
            "kind",
            id.kind(),
            "namespace",
            id.namespace(),
            "name",
            id.name(),
            "field",
            field);
  }

  public String releases(SourceSummary source) {
    return source(source) + "/releases";
  }

  public String comparison(SourceSummary source, int from, int to) {
    return releases(source) + query("from", String.valueOf(from), "to", String.valueOf(to));
  }

  public String action(SourceSummary source, Operation operation) {
    return source(source) + "/actions/" + operation.slug();
  }

  public String rollback(SourceSummary source, int release) {
    return action(source, Operation.ROLL_BACK) + query("to", String.valueOf(release));
  }

  /** Takes names and values in turn, and leaves out the values that are empty. */
  private static String query(String... pairs) {
    var query = new StringJoiner("&", "?", "").setEmptyValue("");
    for (int i = 0; i < pairs.length; i += 2) {
      if (!pairs[i + 1].isEmpty()) {
        query.add(pairs[i] + "=" + Resource.escape(pairs[i + 1]));
      }
    }
    return query.toString();
  }
}
