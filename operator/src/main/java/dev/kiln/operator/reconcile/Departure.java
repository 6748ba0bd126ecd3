package dev.kiln.operator.reconcile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;

/** Tells when a KclSource that is being deleted goes without any of its objects being touched. */
final class Departure {
  /**
   * The fields that an API server may admit though Kiln cannot read them. No deletion uses them.
   */
  private static final Set<String> UNUSED = Set.of("arguments", "maxPrune");

  private Departure() {}

  /** Returns why the objects are left as they are, if they are. */
  static Optional<String> whyLeft(KclSource source, boolean orphaned, Discovery discovery) {
    if (source.getSpec().suspend()) {
      return Optional.of("The source is suspended, so its objects are left as they are.");
    } else if (orphaned) {
      return Optional.of("The deletion does not cascade, so the objects are left as they are.");
    } else if (isUninstall(source, discovery.definition(Resource.KCL_SOURCES))) {
      return Optional.of("Kiln's CRD is being deleted, so the objects are left as they are.");
    }
    return Optional.empty();
  }

  /** Returns why the deletion has to wait for a change of the spec, if it has to. */
  static Optional<Failure> unreadable(KclSource source) {
    return UNUSED.containsAll(source.unreadable().keySet())
        ? Optional.empty()
        : Failure.ofUnreadable(source, Reason.PRUNE_FAILED);
  }

  /** Tells of {@code --cascade=orphan}, whose finalizer the garbage collector soon takes off. */
  static boolean isOrphaning(KclSource source) {
    return source.isMarkedForDeletion() && source.hasFinalizer("orphan");
  }

  /**
   * Deleting the CRD deletes every KclSource, and no one means all their objects by that. If the
   * CRD was forced to go, they come back with the next one, still being deleted.
   */
  private static boolean isUninstall(KclSource source, JsonNode crd) {
    Instant deletedAt = Instant.parse(source.getMetadata().getDeletionTimestamp());
    return crd.isMissingNode()
        || Observed.of(crd).terminating()
        || !deletedAt.isAfter(Instant.parse(Json.metadata(crd, "creationTimestamp")));
  }
}
