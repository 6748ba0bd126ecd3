package dev.kiln.operator.plan;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.crds.RemoteCluster;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Stamps;
import dev.kiln.sources.fetch.Digests;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A source whose spec leads to another cluster than its inventory is about. Null stands for the
 * KclSource's own.
 */
public record Move(
    @Nullable RemoteCluster from, @Nullable RemoteCluster to, Ledger ledger, Policy policy) {
  private static final int MAX_CHANGES = 200;

  /** Returns the objects that a source answers for in the cluster of its inventory. */
  public static List<ObjectId> objectsOf(Ledger ledger) {
    return ledger.dropped(Desired.NOTHING);
  }

  private String planId() {
    return Digests.key(
            policy.uid(),
            String.valueOf(ledger.approval().lastPlan()),
            String.valueOf(ledger.inventory().encode()),
            to == null ? "" : to.id().isEmpty() ? to.server() : to.id())
        .substring(0, 16);
  }

  public boolean isApproved() {
    return planId().equals(policy.approvedPlan());
  }

  /** Returns what has happened, in words that are no sentence of their own. */
  public String describe() {
    return "the objects are in %s, and the spec now leads to %s"
        .formatted(
            name(from),
            to != null && from != null && to.server().equals(from.server())
                ? "another at that address"
                : name(to));
  }

  private static String name(@Nullable RemoteCluster cluster) {
    return cluster == null ? "the KclSource's own cluster" : "the cluster at " + cluster.server();
  }

  public Outcome hold(@Nullable String revision) {
    List<ObjectId> objects = objectsOf(ledger);
    String message =
        "Nothing is written, as %s. Undo that change, or leave %s behind and start anew: run `kiln approve` or set the annotation %s=%s."
            .formatted(describe(), ObjectId.count(objects.size()), Names.APPROVED, planId());
    return new Outcome.Held(
        Failure.permanent(Reason.CLUSTER_CHANGED, message),
        new KclSourceStatus.Plan(
            planId(),
            Objects.requireNonNullElse(revision, ""),
            objects.size() + " to leave behind in " + name(from),
            objects.stream()
                .limit(MAX_CHANGES)
                .map(id ->
                    new KclSourceStatus.Change(Action.RELEASE.text(), id.toString(), List.of()))
                .toList()));
  }

  /** Returns what stays behind. */
  public String report() {
    return "Left in %s, and no longer managed: %s."
        .formatted(name(from), ObjectId.list(objectsOf(ledger)));
  }

  /** Returns the ledger with which the source starts in the other cluster. */
  public Ledger anew() {
    return new Ledger(
        Inventory.EMPTY,
        Stamps.EMPTY,
        new Approval(planId(), null, false, Map.of()),
        null,
        null,
        ledger.releases().elsewhere());
  }
}
