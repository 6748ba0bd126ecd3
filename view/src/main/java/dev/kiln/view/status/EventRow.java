package dev.kiln.view.status;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.Rights;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** One Event of a source. The operator has masked its message. */
public record EventRow(Instant time, boolean warning, String reason, String message) {
  /** Returns the Events of a source, newest first, or nothing if the user may not list them. */
  public static Optional<List<EventRow>> of(Connection connection, KclSource source) {
    String query =
        Resource.EVENTS.collection(source.getMetadata().getNamespace())
            + "?fieldSelector="
            + Resource.escape("involvedObject.uid=" + source.getMetadata().getUid());
    return Rights.ifAllowed(() -> {
      List<EventRow> events = new ArrayList<>();
      connection.server().list(query, "application/json", event -> events.add(of(event)));
      // Times are to the second, and the server lists Kiln's Events in the order of their making.
      return events.stream().sorted(Comparator.comparing(EventRow::time)).toList().reversed();
    });
  }

  private static EventRow of(JsonNode event) {
    return new EventRow(
        Instant.parse(
            event.path("lastTimestamp").asText("").isEmpty()
                ? Json.metadata(event, "creationTimestamp")
                : event.path("lastTimestamp").asText()),
        event.path("type").asText().equals("Warning"),
        event.path("reason").asText(),
        event.path("message").asText());
  }

  public boolean mentions(ObjectId id) {
    return Pattern.compile("(?<!\\w)" + Pattern.quote(id.toString()) + "(?![.]?[\\w-])")
        .matcher(message)
        .find();
  }
}
