package dev.kiln.operator.prepare;

import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/** Finds a source whose lookups change its objects over and over, and spaces its renders. */
final class Settling {
  /** How many changes in a row are too many, for a source that looks up an object of its own. */
  private static final int OWN = 10;

  /** The same for any other. Two sources can feed each other, but a burst is more likely. */
  private static final int OTHERS = 50;

  /** A change that comes later than this, after any pause, is not the echo of the one before. */
  private static final Duration OWN_ECHO = Duration.ofSeconds(30);

  private static final Duration OTHERS_ECHO = Duration.ofSeconds(5);

  private static final Duration MAX_PAUSE = Duration.ofMinutes(5);

  private int changes;
  private Instant echoEnds = Instant.MIN;

  /**
   * Notes a render whose objects a lookup has changed, and returns how long the next must wait.
   *
   * @param started when its lookups were about to be read
   * @param own whether it renders an object that it looks up
   */
  Duration changed(Instant started, Instant now, boolean own) {
    changes = started.isAfter(echoEnds) ? 1 : changes + 1;
    int excess = changes - (own ? OWN : OTHERS);
    Duration pause =
        excess < 0
            ? Duration.ZERO
            : Collections.min(List.of(Duration.ofSeconds(2L << Math.min(excess, 10)), MAX_PAUSE));
    echoEnds = now.plus(pause).plus(own ? OWN_ECHO : OTHERS_ECHO);
    return pause;
  }

  static Failure failure(boolean own) {
    return Failure.temporary(
        Reason.LOOKUP_FAILED,
        "the lookups do not settle, so Kiln backs off and renders at growing intervals: "
            + (own
                ? "the source looks up an object that it renders, and each apply changes the answer. Keep only fields that the program does not set, with paths"
                : "each render is followed by another answer. Keep only the fields that the program needs, with paths"));
  }
}
