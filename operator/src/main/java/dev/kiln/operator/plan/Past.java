package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import java.time.Instant;
import java.util.Map;

/**
 * What earlier passes noticed. A restart loses it, which makes waits start again and nothing worse.
 *
 * @param waits since when each wait has lasted
 * @param prerequisiteWritten when a Namespace, a CRD or the like was last written
 * @param contested until when each correction has to wait, as another controller undoes it
 * @param removedJobs how each Job was when its deletion was seen
 */
public record Past(
    Map<Wait, Instant> waits,
    Instant prerequisiteWritten,
    Map<ObjectId, Instant> contested,
    Map<ObjectId, Observed> removedJobs) {

  public static final Past NONE = new Past(Map.of(), Instant.EPOCH, Map.of(), Map.of());

  /** The waits that have a limit. */
  public enum Wait {
    HEALTH,

    /** For other sources to say whether they want what this one has dropped. */
    CLAIMS,

    /** For this source to fetch, as another has seen a later commit. */
    REFETCH,

    /** For another source to take what was offered. */
    HANDOVER,

    /** For the Job of an earlier release to finish, before that of this one replaces it. */
    EARLIER_RUN,
    /** For objects to go, or to finish, before others are deleted. */
    REMOVAL
  }

  public Instant since(Wait wait, Instant now) {
    return waits.getOrDefault(wait, now);
  }
}
