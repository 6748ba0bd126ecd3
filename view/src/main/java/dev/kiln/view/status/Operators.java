package dev.kiln.view.status;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Leases;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Resource;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Tells whether an operator still stands behind the status of a KclSource. */
public final class Operators {
  /** The reason that is shown for a source that no operator serves. */
  public static final String NO_OPERATOR = "NoOperator";

  /** Allows for a change of leader, and for a clock that is a little off. */
  private static final Duration SLACK = Duration.ofSeconds(30);

  private final ApiServer server;
  private final Instant now;
  private final Map<String, Boolean> vacant = new HashMap<>();

  public Operators(ApiServer server, Instant now) {
    this.server = server;
    this.now = now;
  }

  /** Returns a summary whose {@code Ready} is unknown if no one keeps it up to date. */
  public SourceSummary check(SourceSummary source) {
    return whyUnserved(source)
        .map(why ->
            source.with(
                Verdict.unknown(
                    NO_OPERATOR,
                    why + ", so its status (" + source.ready().reason() + ") may be out of date")))
        .orElse(source);
  }

  private Optional<String> whyUnserved(SourceSummary source) {
    KclSourceStatus.ServedBy servedBy = source.servedBy();
    String shard = source.shard();
    if (servedBy == null) {
      return Optional.empty();
    } else if (!shard.equals(servedBy.shard())) {
      return Optional.of(
          shard.isEmpty()
              ? "no operator without a shard has taken this source since its label "
                  + Names.SHARD
                  + " was removed"
              : "no operator of the shard `" + shard + "` has taken this source");
    }
    return vacant.computeIfAbsent(servedBy.lease(), this::isVacant)
        ? Optional.of(
            Conditions.operator(shard)
                + " is not running: no one holds the lease "
                + servedBy.lease())
        : Optional.empty();
  }

  /** A user who may not read a lease cannot tell, and is shown the status as it is. */
  private boolean isVacant(String lease) {
    String[] parts = lease.split("/", 2);
    if (parts.length < 2) {
      return false;
    }
    try {
      return server
          .get(Resource.LEASES.path(parts[0], parts[1]))
          .filter(found -> Leases.isHeld(found, now.minus(SLACK)))
          .isEmpty();
    } catch (ApiException e) {
      if (e.is(Refusal.Forbidden.class)) {
        return false;
      }
      throw e;
    }
  }
}
