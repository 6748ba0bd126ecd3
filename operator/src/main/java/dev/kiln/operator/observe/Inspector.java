package dev.kiln.operator.observe;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.Account;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.Consents;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Owner;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.SharedValues;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.plan.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds out what an apply would do to one rendered object. */
record Inspector(
    Account account,
    Discovery discovery,
    Owners owners,
    Predicate<ObjectId> maySeize,
    Observer.Depth depth) {
  /**
   * Reads an object that is not to be written. A failure ends the pass, lest the object seem gone.
   */
  Sighting look(Target target) {
    return new Sighting(
        account.server().get(target.path()).map(Observed::of).orElse(null),
        new Sighting.NotCompared(false));
  }

  Sighting inspect(Target target, Ledger ledger, boolean mayExist) {
    List<String> warnings = new ArrayList<>();
    ApiServer server = account.server().withWarnings(warnings::addAll);
    ApplyMode mode = target.manifest().applyMode();
    ObjectNode live = null;
    try {
      if (mode == ApplyMode.PAUSED
          && !ledger.inventory().holds(target.id())
          && depth != Observer.Depth.DIFF) {
        return new Sighting(null, new Sighting.NotCompared(false));
      }
      live = mayExist || mode != ApplyMode.ALWAYS ? server.get(target.path()).orElse(null) : null;
      if (live == null && mode == ApplyMode.PAUSED) {
        return new Sighting(
            null,
            new Sighting.NotCompared(false),
            List.of(),
            bodies(null, target.body(account.source())));
      } else if (live == null) {
        try {
          ObjectNode creation = target.creation(account.source());
          ObjectNode created =
              depth == Observer.Depth.DIFF
                  ? server.tryApply(target.path(), creation)
                  : server.apply(target.path(), creation, true);
          return new Sighting(
              null, new Sighting.Missing(), List.copyOf(warnings), bodies(null, created));
        } catch (ApiException e) {
          // The refusal may be about an object that exists, and so have another answer.
          boolean mayBeTaken = e.is(Refusal.Conflict.class) || e.is(Refusal.OfObject.class);
          live =
              (mayBeTaken ? server.get(target.path()) : Optional.<ObjectNode>empty())
                  .orElseThrow(() -> e);
        }
      }
      Comparison.Result result = inspect(server, target, ledger, live);
      return new Sighting(
          Observed.of(live),
          result.finding(),
          warnings.stream().distinct().toList(),
          bodies(live, result.outcome()));
    } catch (ApiException e) {
      if (e.is(Refusal.NotServed.class)) {
        discovery.forget(target.id().group());
      }
      return new Sighting(
          live == null ? null : Observed.of(live),
          Refusals.of(target, e, live == null ? Json.object() : live),
          List.of(),
          bodies(live, target.body(account.source())));
    }
  }

  private Comparison.Result inspect(
      ApiServer server, Target target, Ledger ledger, ObjectNode live) {
    Observed observed = Observed.of(live);
    ApplyMode mode = target.manifest().applyMode();
    boolean foreign = !observed.owner().isEmpty() && !observed.owner().equals(account.source());
    boolean unreachable = foreign && owners.isUnreachable(observed.owner());
    Inventory.State atOwner =
        unreachable
            ? (maySeize.test(target.id()) ? Inventory.State.OFFERED : Inventory.State.OWNED)
            : foreign ? owners.state(observed.owner(), target.id()) : null;
    boolean held = atOwner == Inventory.State.OWNED || atOwner == Inventory.State.ADDED;
    boolean offered = atOwner == Inventory.State.OFFERED;
    if (held && (mode == ApplyMode.ALWAYS || target.manifest().isEachRelease())) {
      return new Comparison.Result(
          new Sighting.HeldBy(
              unreachable ? observed.owner() : Owner.key(observed.owner()), unreachable),
          null);
    }
    boolean adopting = !offered && !ledger.owns(account.source(), target.id(), observed);
    var provenance = new Sighting.Provenance(offered, adopting ? ForeignMarks.of(live) : null);
    Target agreed =
        SharedValues.agreeing(
            target,
            path -> path.equals(target.path()) ? live : server.get(path).orElseGet(Json::object));
    var comparison =
        new Comparison(server, discovery, agreed, account.source(), live, adopting, provenance);
    if (mode == ApplyMode.ALWAYS && !observed.paused() && !observed.terminating()) {
      return comparison.run(depth != Observer.Depth.USUAL);
    } else if (target.manifest().isEachRelease()
        && !observed.paused()
        && !observed.terminating()
        && !observed.digest().equals(target.manifest().digest())) {
      return comparison.anew();
    }
    boolean marksOwed =
        !observed.terminating()
            && (offered ? mode == ApplyMode.IF_ABSENT : lacksProtection(target, live, observed));
    ObjectNode outcome = null;
    if (depth == Observer.Depth.DIFF && (observed.paused() || mode == ApplyMode.PAUSED)) {
      outcome = whatIsHeldBack(comparison, target);
    } else if (marksOwed) {
      outcome = live.deepCopy();
      ObjectNode annotations = outcome.withObject("/metadata/annotations");
      annotations.setAll(target.marksAlone(account.source(), observed));
      annotations.removeIf(JsonNode::isNull);
    }
    return new Comparison.Result(new Sighting.NotCompared(marksOwed), outcome);
  }

  private @Nullable ObjectNode whatIsHeldBack(Comparison comparison, Target target) {
    try {
      return comparison.run(true).outcome();
    } catch (ApiException e) {
      return target.body(account.source());
    }
  }

  /**
   * Deletion is decided by the live object, so one that is otherwise left alone still gets the
   * protection that the program gives it. It never loses any in this way.
   */
  private boolean lacksProtection(Target target, ObjectNode live, Observed observed) {
    String rendered = target.prune();
    boolean optedOut = rendered == null && ManagedFields.of(live).ownsAnnotation(Names.PRUNE);
    return observed.owner().equals(account.source())
        && !Consents.forbids(observed.prune())
        && (Consents.forbids(rendered) || optedOut);
  }

  private Sighting.@Nullable Bodies bodies(
      @Nullable ObjectNode before, @Nullable ObjectNode after) {
    return depth == Observer.Depth.DIFF ? new Sighting.Bodies(before, after) : null;
  }
}
