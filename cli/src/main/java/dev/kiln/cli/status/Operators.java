package dev.kiln.cli.status;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Leases;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.ConditionBuilder;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Tells whether an operator still stands behind the status of a KclSource. */
final class Operators {
  /** The reason that the command shows for a source that no operator serves. */
  static final String NO_OPERATOR = "NoOperator";

  /** Allows for a change of leader, and for a clock that is a little off. */
  private static final Duration SLACK = Duration.ofSeconds(30);

  private final ApiServer server;
  private final Instant now;
  private final Map<String, Boolean> vacant = new HashMap<>();

  Operators(ApiServer server, Instant now) {
    this.server = server;
    this.now = now;
  }

  /** Returns the {@code Ready} condition, which is unknown if no one keeps it up to date. */
  Condition ready(KclSource source) {
    Condition ready = StatusText.ready(source);
    return (source.statusOrEmpty().conditions().isEmpty()
            ? Optional.<String>empty()
            : whyUnserved(source))
        .map(why ->
            new ConditionBuilder()
                .withStatus("Unknown")
                .withReason(NO_OPERATOR)
                .withMessage(why + ", so its status (" + ready.getReason() + ") may be out of date")
                .build())
        .orElse(ready);
  }

  private Optional<String> whyUnserved(KclSource source) {
    KclSourceStatus.ServedBy servedBy =
        Objects.requireNonNullElse(
            source.statusOrEmpty().servedBy(), new KclSourceStatus.ServedBy("", ""));
    String shard = Objects.requireNonNullElse(StatusText.shard(source), "");
    if (!shard.equals(servedBy.shard())) {
      return Optional.of(
          shard.isEmpty()
              ? "no operator without a shard has taken this source since its label "
                  + Names.SHARD
                  + " was removed"
              : "no operator of the shard `" + shard + "` has taken this source");
    }
    return vacant.computeIfAbsent(servedBy.lease(), this::isVacant)
        ? Optional.of(
            StatusText.operator(source)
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
