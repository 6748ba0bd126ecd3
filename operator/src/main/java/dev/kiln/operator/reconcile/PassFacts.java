package dev.kiln.operator.reconcile;

import dev.kiln.operator.apply.Owners;
import dev.kiln.operator.apply.SourceFacts;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Target;
import dev.kiln.operator.wake.Topic;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/** Answers an inspection from the inventory, the watches and the other sources. */
final class PassFacts implements SourceFacts {
  private final ReconcilePass pass;
  private final Inventory inventory;
  private final boolean appliedBefore;
  private final boolean resync;
  private final Map<String, Inventory> owners = new HashMap<>();

  PassFacts(ReconcilePass pass, boolean appliedBefore, boolean resync) {
    this.pass = pass;
    this.appliedBefore = appliedBefore;
    this.resync = resync;
    inventory = pass.inventory();
  }

  @Override
  public boolean holds(ObjectId id) {
    return inventory.holds(id);
  }

  /** An owner records an object before it writes it, so only a fresh inventory can clear it. */
  @Override
  public synchronized boolean isHeldBy(String owner, ObjectId id) {
    Inventory known = owners.get(owner);
    if (known == null || !(known.holds(id) || known.state(id) == Inventory.State.OFFERED)) {
      pass.await(new Topic.SourceChanged(owner));
      known = Owners.inventory(pass.services.operator, owner);
      owners.put(owner, known);
    }
    return known.holds(id);
  }

  @Override
  public boolean expects(Target target) {
    return pass.services.applied.known(target.id()) != null
        || inventory.holds(target.id())
        || target.manifest().applyMode() == ApplyMode.IF_ABSENT;
  }

  @Override
  public boolean appliedBefore() {
    return appliedBefore;
  }

  /** The first look after a start is not thorough, so that a webhook's noise causes no write. */
  @Override
  public boolean thorough() {
    return resync && !pass.state.nextResync.equals(Instant.MIN);
  }
}
