package dev.kiln.operator.reconcile;

import dev.kiln.operator.manifest.ObjectId;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Backs off from objects that someone changes again as soon as they are corrected. */
final class Contests {
  /** Drift this soon after a correction was due is an answer to it. */
  private static final Duration ANSWER = Duration.ofSeconds(10);

  private static final Duration MAX_PAUSE = Duration.ofMinutes(5);
  private static final int FREE_ROUNDS = 5;

  /** People try things with kubectl, and are seldom as stubborn as a controller. */
  private static final int FREE_ROUNDS_BY_HAND = 25;

  private record Contest(int rounds, Instant due, boolean backingOff) {}

  private final Map<ObjectId, Contest> contests = new HashMap<>();

  /** Counts a correction, which may make the next one wait. */
  void corrected(ObjectId id, Set<String> managers, Instant now) {
    Contest last = contests.get(id);
    int rounds = last == null || now.isAfter(last.due().plus(ANSWER)) ? 1 : last.rounds() + 1;
    int free =
        managers.stream().allMatch(manager -> manager.startsWith("kubectl"))
            ? FREE_ROUNDS_BY_HAND
            : FREE_ROUNDS;
    long seconds =
        rounds < free ? 0 : Math.min(2L << Math.min(rounds - free, 16), MAX_PAUSE.toSeconds());
    contests.put(id, new Contest(rounds, now.plusSeconds(seconds), seconds > 0));
  }

  /**
   * Returns until when each next correction has to wait, and forgets the contests that have ended.
   */
  Map<ObjectId, Instant> pauses(Instant now) {
    contests.values().removeIf(contest -> now.isAfter(contest.due().plus(ANSWER)));
    return contests.entrySet().stream()
        .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, entry -> entry.getValue().due()));
  }

  /** Returns when the corrections that Kiln backs off from have held, unless they have by now. */
  Optional<Instant> undecidedUntil(Instant now) {
    return contests.values().stream()
        .filter(Contest::backingOff)
        .map(contest -> contest.due().plus(ANSWER))
        .filter(now::isBefore)
        .max(Instant::compareTo);
  }
}
