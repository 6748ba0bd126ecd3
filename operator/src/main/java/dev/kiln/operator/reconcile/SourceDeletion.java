package dev.kiln.operator.reconcile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.Durations;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.PrunePolicy;
import dev.kiln.operator.plan.Removal;
import dev.kiln.operator.status.Outcome;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Removes the objects of a KclSource that is being deleted, as far as its account may. */
final class SourceDeletion {
  /**
   * The fields that an API server may admit though Kiln cannot read them. No deletion uses them.
   */
  private static final Set<String> UNUSED = Set.of("arguments", "maxPrune");

  private final ReconcilePass pass;

  SourceDeletion(ReconcilePass pass) {
    this.pass = pass;
  }

  /** Returns why the finalizer has to stay, or nothing if it can go. */
  Optional<Outcome> run() {
    pass.services.renderLoops.drop(pass.source.key());
    pass.state.endRecovery();
    Optional<String> left = whyLeft();
    if (left.isPresent()) {
      pass.event(false, "Released", left.get());
      return Optional.empty();
    }
    if (!UNUSED.containsAll(pass.source.unreadable().keySet())) {
      return Failure.ofUnreadable(pass.source, Reason.PRUNE_FAILED).map(Outcome.NotReady::new);
    }
    try {
      return remove();
    } catch (FailureException e) {
      boolean readable = e.failure().reason() == Reason.FORBIDDEN;
      giveUp(readable ? pass.inventory().objects() : List.of(), e.failure().message());
      return Optional.empty();
    } finally {
      pass.doubtAccount();
    }
  }

  /** Returns why the source goes without any of its objects being touched, if it does. */
  private Optional<String> whyLeft() {
    if (pass.spec.suspend()) {
      return Optional.of("The source is suspended, so its objects are left as they are.");
    } else if (pass.state.orphaning || isOrphaning(pass.source)) {
      return Optional.of("The deletion does not cascade, so the objects are left as they are.");
    } else if (isUninstall()) {
      return Optional.of("Kiln's CRD is being deleted, so the objects are left as they are.");
    }
    return Optional.empty();
  }

  /** Tells of {@code --cascade=orphan}, whose finalizer the garbage collector soon takes off. */
  static boolean isOrphaning(KclSource source) {
    return source.isMarkedForDeletion() && source.hasFinalizer("orphan");
  }

  /**
   * Deleting the CRD deletes every KclSource, and no one means all their objects by that. If the
   * CRD was forced to go, they come back with the next one, still being deleted.
   */
  private boolean isUninstall() {
    JsonNode found = pass.services.discovery.definition(Resource.KCL_SOURCES);
    return found.isMissingNode()
        || Observed.of(found).terminating()
        || !deletedAt().isAfter(Instant.parse(Json.metadata(found, "creationTimestamp")));
  }

  private Instant deletedAt() {
    return Instant.parse(pass.source.getMetadata().getDeletionTimestamp());
  }

  private Optional<Outcome> remove() {
    if (pass.state.deleting == null) {
      pass.state.deleting = Instant.now();
    }
    // The default account's binding may have gone since it was last made.
    pass.doubtAccount();
    var pruning =
        new PruneStage(
            pass, PrunePolicy.forDeletion(pass.source), Set.of(), null, pass.state.deleting);
    if (pruning.waiting().isPresent()) {
      return pruning.waiting();
    }
    List<Removal.Refused> refused = pruning.execute();
    Instant deadline = deletedAt().plus(Durations.parse(pass.spec.timeout()));
    boolean patient = Instant.now().isBefore(deadline);
    Optional<Removal.Refused> hopeful =
        refused.stream()
            .filter(one ->
                one.cause() == Removal.Cause.OUTAGE
                    || (patient && one.cause() == Removal.Cause.ADMISSION))
            .findFirst();
    if (hopeful.isPresent()) {
      pass.wakeBy(patient ? deadline : Instant.MAX);
      return Optional.of(
          new Outcome.NotReady(Failure.temporary(Reason.PRUNE_FAILED, hopeful.get().message())));
    }
    if (!refused.isEmpty()) {
      giveUp(refused.stream().map(Removal::id).toList(), refused.getFirst().message());
    }
    return Optional.empty();
  }

  private void giveUp(List<ObjectId> left, String why) {
    String namespace = pass.source.getMetadata().getNamespace();
    String message =
        pass.censor.safe(
            "Could not delete "
                + (left.isEmpty() ? "its objects" : ObjectId.list(left))
                + ": "
                + why);
    // A namespace that is being deleted takes no Event, and takes its own objects with it.
    if (!pass.services.events.post(pass.source, true, "Orphaned", message)
        && left.stream().anyMatch(id -> !id.namespace().equals(namespace))) {
      pass.services.events.postForNamespace(pass.source, "Orphaned", message);
    }
  }
}
