package dev.kiln.operator.plan;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Stamps;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a source has to remember through a restart. It is kept in the status. */
public record Ledger(
    Inventory inventory,
    Stamps stamps,
    Approval approval,
    @Nullable String appliedRevision,
    @Nullable String appliedDigest,
    Releases releases) {

  public static final Ledger EMPTY = of(KclSourceStatus.EMPTY);

  /** Reads a status, or throws {@link FailureException} if its inventory cannot be read. */
  public static Ledger of(KclSourceStatus status) {
    Inventory inventory = Inventory.decode(status.inventory());
    return new Ledger(
        inventory,
        Stamps.decode(status.stamps(), inventory),
        Approval.of(status),
        status.lastAppliedRevision(),
        status.lastAppliedDigest(),
        Releases.of(status));
  }

  /**
   * Returns the ledger that tells other sources what this one wants: each rendered object is held
   * or wanted, and nothing else is wanted.
   */
  public Ledger claiming(Desired desired) {
    return wanting(desired)
        .without(
            inventory.inState(Inventory.State.WANTED).stream()
                .filter(id -> !desired.renders(id))
                .toList());
  }

  /** Returns the ledger in which each of some objects is held or wanted, whatever else is. */
  public Ledger wanting(Desired desired) {
    Map<ObjectId, Inventory.State> changes = new HashMap<>();
    for (ObjectId id : desired.targets().keySet()) {
      if (inventory.state(id) == null) {
        changes.put(id, Inventory.State.WANTED);
      } else if (inventory.state(id) == Inventory.State.OFFERED) {
        changes.put(id, Inventory.State.ADDED);
      }
    }
    return sealed(desired).with(changes);
  }

  /** Seals the digests that were stored before the source had a key. */
  private Ledger sealed(Desired desired) {
    String plain = desired.plainDigest();
    return applied(appliedRevision, plain.equals(appliedDigest) ? desired.digest() : appliedDigest)
        .with(
            plain.equals(approval.digest())
                ? new Approval(
                    approval.lastPlan(), desired.digest(), approval.writes(), approval.objects())
                : approval);
  }

  /** Returns the objects that the source answers for, and no longer renders. */
  public List<ObjectId> dropped(Desired desired) {
    return desired.purpose() == Desired.Purpose.CORRECT_DRIFT || !desired.unplaced().isEmpty()
        ? List.of()
        : inventory.entries().keySet().stream()
            .filter(id -> !desired.renders(id) && inventory.state(id) != Inventory.State.WANTED)
            .toList();
  }

  /**
   * Tells whether an object's present manifest has been applied to it, so that any difference is
   * drift. The mark on the object decides if Kiln wrote it, since a crash can keep a stamp from
   * being stored.
   */
  public boolean hasApplied(Desired desired, Target target, @Nullable Observed live) {
    ObjectId id = target.id();
    boolean marked = live != null && live.digest().equals(target.manifest().digest());
    if (!inventory.holds(id) || (live != null && live.digestIsKilns())) {
      return marked && inventory.holds(id);
    }
    return marked
        || stamps.matches(id, desired.seal().key(), target.manifest())
        || (stamps.isUnknown(id) && desired.seal().matches(appliedDigest, desired.plainDigest()));
  }

  /**
   * Tells whether an object is this source's, though someone may have changed its marks. An entry
   * alone is not enough: someone else may have created the object first, or put another in its
   * place.
   */
  public boolean owns(String owner, ObjectId id, Observed live) {
    return live.owner().equals(owner)
        || (live.appliedByKiln()
            && (inventory.state(id) == Inventory.State.OWNED || stamps.has(id)));
  }

  Ledger with(Map<ObjectId, Inventory.State> states) {
    return states.isEmpty() ? this : with(inventory.with(states), Map.of());
  }

  Ledger without(Collection<ObjectId> ids) {
    return ids.isEmpty() ? this : with(inventory.without(ids), Map.of());
  }

  Ledger with(Inventory changed, Map<ObjectId, Long> stamped) {
    return new Ledger(
        changed, stamps.with(stamped, changed), approval, appliedRevision, appliedDigest, releases);
  }

  Ledger with(Approval changed) {
    return new Ledger(inventory, stamps, changed, appliedRevision, appliedDigest, releases);
  }

  public Ledger with(Releases changed) {
    return new Ledger(inventory, stamps, approval, appliedRevision, appliedDigest, changed);
  }

  Ledger applied(@Nullable String revision, @Nullable String digest) {
    return new Ledger(inventory, stamps, approval, revision, digest, releases);
  }
}
