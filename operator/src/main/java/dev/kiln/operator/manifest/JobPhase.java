package dev.kiln.operator.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashSet;
import java.util.Set;

/**
 * How far a Job has come. Which fields its status has is enough to tell, and metadata shows that.
 */
public enum JobPhase {
  NOT_STARTED,
  RUNNING,
  COMPLETE,

  /** It has failed, or is suspended. */
  STOPPED;

  static JobPhase of(JsonNode object) {
    Set<String> fields = new HashSet<>();
    for (JsonNode entry : object.path("metadata").path("managedFields")) {
      entry.path("fieldsV1").path("f:status").fieldNames().forEachRemaining(fields::add);
    }
    if (fields.contains("f:completionTime")) {
      return COMPLETE;
    } else if (fields.contains("f:conditions") && !fields.contains("f:active")) {
      return STOPPED;
    }
    return fields.contains("f:active") || fields.contains("f:startTime") ? RUNNING : NOT_STARTED;
  }
}
