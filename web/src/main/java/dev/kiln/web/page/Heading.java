package dev.kiln.web.page;

import dev.kiln.view.SourceView;
import dev.kiln.view.action.Operation;
import dev.kiln.view.status.SourceSummary;
import java.util.List;

/**
 * The top of each page of a source.
 *
 * @param operations those that make sense now
 * @param maySteer whether the user has the right to them
 */
public record Heading(SourceSummary source, List<Operation> operations, boolean maySteer) {
  static Heading of(SourceView view) {
    return new Heading(view.summary(), view.operations(), view.maySteer());
  }
}
