package dev.kiln.view.action;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.view.cluster.Connection;
import java.util.function.Predicate;

/**
 * One change to a KclSource, by which a user tells the operator what to do.
 *
 * @param task what the operator is asked for, in words that follow "to"
 * @param answered tells whether the operator has acted on the request
 * @param reached tells whether the request has succeeded, once that is so
 */
public record Request(
    KclSource source,
    String task,
    ObjectNode patch,
    Predicate<KclSource> answered,
    Predicate<KclSource> reached) {

  /** Makes the change as the user, and returns the source with it. */
  public KclSource send(Connection connection) {
    return connection.patch(source, patch);
  }
}
