package dev.kiln.operator.plan;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds the old objects that may keep new ones from being accepted. */
final class Obstructions {
  private Obstructions() {}

  /**
   * Returns the deletions of the same kind as a new object that was refused for a port or an
   * address in use, or by a quota or a webhook that allows a name or a host only once.
   */
  static List<Change> among(List<Change> deletions, Desired desired, Observation seen) {
    Set<String> kinds = new HashSet<>();
    seen.objects()
        .forEach((id, sighting) -> {
          if (desired.renders(id)
              && sighting.finding() instanceof Sighting.Refused refused
              && (refused.cause() == Sighting.Cause.IN_USE
                  || (refused.cause() == Sighting.Cause.ADMISSION && sighting.live() == null))) {
            kinds.add(id.group() + "/" + id.kind());
          }
        });
    return deletions.stream()
        .filter(change -> kinds.contains(change.id().group() + "/" + change.id().kind()))
        .toList();
  }
}
