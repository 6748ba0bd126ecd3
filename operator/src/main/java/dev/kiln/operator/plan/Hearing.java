package dev.kiln.operator.plan;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Whether every source to which objects may have moved has had its say.
 *
 * @param awaited why nothing may be removed yet, if so
 * @param doubt why deletions need approval, if so
 */
public record Hearing(@Nullable String awaited, @Nullable String doubt, Waits waits) {
  /** After this long, a source counts only if it has the right to the objects. */
  public static final Duration GRACE = Duration.ofSeconds(10);

  /** The longest wait, unless {@code spec.timeout} is shorter. */
  private static final Duration LIMIT = Duration.ofMinutes(1);

  private static final Hearing COMPLETE = new Hearing(null, null, Waits.NONE);

  static Hearing of(Claims claims, Removals removals, Policy policy, Past past, Instant now) {
    boolean onlyOrphans = policy.deletedAt() != null && policy.keepsObjects() != null;
    if (removals.changes().isEmpty() || onlyOrphans) {
      return COMPLETE;
    }
    Instant since = past.since(Past.Wait.CLAIMS, now);
    Instant deadline = since.plus(Collections.min(List.of(LIMIT, policy.timeout())));
    List<Claims.Peer> open =
        claims.peers().stream().filter(peer -> peer.standing() != Claims.Standing.CURRENT).toList();
    Waits waits =
        Waits.forSources(claims.peers().stream().map(Claims.Peer::key).toList())
            .and(Waits.forSources(removals.handovers().stream().map(Change::reason).toList()))
            .and(Waits.timing(Past.Wait.CLAIMS, Instant.MAX, now));
    if (!open.isEmpty() || !removals.handovers().isEmpty()) {
      // Rights are checked at the end of the grace, and then now and again.
      waits =
          waits.and(
              Waits.until(now.isBefore(since.plus(GRACE)) ? since.plus(GRACE) : now.plus(LIMIT)));
    }
    if (claims.peers().stream().anyMatch(Claims.Peer::sameRepository)
        && !removals.requests().isEmpty()) {
      waits = waits.and(Waits.asking(List.of()));
    }
    if (first(open, Claims.Standing.AT_OTHER_COMMIT).isPresent()) {
      waits = waits.and(Waits.timing(Past.Wait.REFETCH, Instant.MAX, now));
    }
    Optional<Claims.Peer> silent =
        open.stream().filter(peer -> peer.standing() != Claims.Standing.BROKEN).findFirst();
    if (removals.requests().isEmpty()) {
      return new Hearing(null, null, waits);
    } else if (silent.isPresent() && now.isBefore(deadline)) {
      return new Hearing(
          "Checking whether objects have moved to " + whereTo(silent.get()) + ".",
          null,
          waits.and(Waits.until(deadline)));
    }
    String doubt =
        silent
            .map(peer -> "they may have moved to " + whereTo(peer) + ", which has not answered")
            .or(() ->
                first(open, Claims.Standing.BROKEN)
                    .map(peer -> peer.key() + " does not render, so they may have moved there"))
            .orElse(null);
    return new Hearing(null, doubt, waits);
  }

  private static Optional<Claims.Peer> first(List<Claims.Peer> peers, Claims.Standing standing) {
    return peers.stream().filter(peer -> peer.standing() == standing).findFirst();
  }

  private static String whereTo(Claims.Peer peer) {
    return (peer.standing() == Claims.Standing.CHILDREN_PENDING ? "a KclSource of " : "")
        + peer.key();
  }
}
