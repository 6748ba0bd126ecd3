package dev.kiln.web.page;

import dev.kiln.view.diff.ObjectView;
import dev.kiln.view.status.EventRow;
import dev.kiln.view.status.SourceSummary;
import dev.kiln.view.why.Explanation;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One object of a source.
 *
 * @param field the JSON pointer of the field that is explained, or empty
 * @param why null if no field is
 * @param events those of the source that name the object
 */
public record ObjectPage(
    SourceSummary source,
    ObjectView object,
    String field,
    @Nullable Explanation why,
    List<EventRow> events)
    implements Page {
  /** Returns who made the drift, or the empty string if all of it is fields that were removed. */
  public String drifters() {
    return object.drift().stream()
        .flatMap(row -> row.managers().stream())
        .distinct()
        .collect(Collectors.joining(", "));
  }

  @Override
  public String template() {
    return "object.jte";
  }

  @Override
  public String title() {
    return object.id().toString();
  }

  @Override
  public Follow follow() {
    return Follow.LIVE;
  }
}
