package dev.kiln.operator.reconcile;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * How a controller works.
 *
 * @param namespaces those whose KclSources it takes; all if empty
 * @param shard the value of {@code kiln.dev/shard} that it takes; if empty, those without the label
 * @param lease {@code namespace/name} of the lease that it works under, or empty
 * @param defaultRole the ClusterRole of {@code kiln-tenant}; if empty, sources must name an account
 * @param workers how many sources are applied at once
 * @param resync how long, at least, until an object is compared again though nothing has changed
 */
public record ControllerSettings(
    Set<String> namespaces,
    String shard,
    String lease,
    String defaultRole,
    int workers,
    Duration resync) {
  KclSourceStatus.ServedBy servedBy() {
    return new KclSourceStatus.ServedBy(shard, lease);
  }

  public boolean takes(KclSource source) {
    return shard.equals(
        Objects.requireNonNullElse(source.getMetadata().getLabels(), Map.<String, String>of())
            .getOrDefault(Names.SHARD, ""));
  }
}
