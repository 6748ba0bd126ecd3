package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;

/** Reads the leases of operators. */
public final class Leases {
  private Leases() {}

  /** Tells whether a lease, which may be missing, had a live holder at some time. */
  public static boolean isHeld(JsonNode lease, Instant at) {
    JsonNode spec = lease.path("spec");
    return !spec.path("holderIdentity").asText("").isEmpty()
        && spec.hasNonNull("renewTime")
        && Instant.parse(spec.get("renewTime").asText())
            .plusSeconds(spec.path("leaseDurationSeconds").asLong())
            .isAfter(at);
  }
}
