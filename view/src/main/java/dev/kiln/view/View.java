package dev.kiln.view;

import dev.kiln.operator.cluster.ApiException;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.fleet.Changes;
import dev.kiln.view.fleet.Filter;
import dev.kiln.view.fleet.Fleet;
import dev.kiln.view.fleet.Overview;
import dev.kiln.view.render.Workbench;
import java.util.Optional;

/** The sources of one cluster, for a process that shows them for a long time. It is thread-safe. */
public final class View implements AutoCloseable {
  private final Connection connection;
  private final Workbench bench;
  private final Fleet fleet;
  private final Recent recent = new Recent();

  /**
   * Makes no request yet.
   *
   * @param wide false to start with the connection's namespace, and not with all
   */
  public View(Connection connection, Workbench bench, boolean wide) {
    this.connection = connection;
    this.bench = bench;
    fleet = new Fleet(connection, wide);
  }

  public Changes changes() {
    return fleet.changes();
  }

  /** Starts to list the sources, so that they are there by the time that the user asks. */
  public void prepare() {
    try {
      fleet.list("");
    } catch (ApiException _) {
      // The first page meets the same refusal, and shows it.
    }
  }

  /** Throws {@link ApiException} if the sources cannot be listed. */
  public Overview overview(Filter filter) {
    return Overview.of(fleet.list(filter.namespace()), filter);
  }

  /** Reads a source afresh, or returns nothing if there is none of that name. */
  public Optional<SourceView> source(String namespace, String name) {
    return connection
        .find(namespace, name)
        .map(source -> new SourceView(connection, bench, fleet, recent, source));
  }

  @Override
  public void close() {
    fleet.close();
  }
}
