package dev.kiln.operator.observe;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.Account;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.WatchState;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.plan.ChangeSet;
import dev.kiln.operator.plan.Claims;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Ledger;
import dev.kiln.operator.plan.Observation;
import dev.kiln.operator.plan.Past;
import dev.kiln.operator.plan.Planner;
import dev.kiln.operator.plan.Policy;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Rollbacks;
import dev.kiln.operator.plan.Seal;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.plan.Target;
import dev.kiln.operator.plan.Waves;
import dev.kiln.operator.render.Render;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What applying a render would change, found by the operator's own observer and planner.
 *
 * @param failures what would stop the revision
 * @param secrets those of the render, and the live values of those that its charts generate
 */
public record Preview(List<Entry> entries, List<Failure> failures, Redactor secrets) {
  /**
   * One object. Neither side has a status or the fields that the server keeps, and Secrets are not
   * masked.
   *
   * @param action null if the object is paused, and so stays as it is
   * @param reason as in {@link Change}
   * @param before null if the object does not exist
   * @param after null if it is deleted
   * @param applied when Kiln last wrote the object, or null if it never did
   */
  public record Entry(
      ObjectId id,
      @Nullable Action action,
      String reason,
      @Nullable ObjectNode before,
      @Nullable ObjectNode after,
      @Nullable Instant applied) {}

  /** Tells what the other sources would claim, and let go of, with the same edit. */
  public interface Others {
    Optional<String> claimant(ObjectId id);

    boolean letsGo(String source, ObjectId id);
  }

  /**
   * Compares a render with a cluster, as the destination's own user. Nothing is written.
   *
   * @param home the server that has the KclSource
   */
  public static Preview of(
      ApiServer home,
      Destination destination,
      KclSource source,
      Render render,
      Others others,
      Instant now) {
    return of(
        home,
        destination,
        source,
        render,
        others,
        Releases.of(source.statusOrEmpty()),
        Desired.Purpose.APPLY,
        now);
  }

  /** Does the same for a rollback to a stored release. */
  public static Preview ofRollback(
      ApiServer home,
      Destination destination,
      KclSource source,
      int number,
      Render stored,
      Instant now) {
    Releases releases = Releases.of(source.statusOrEmpty());
    var rollbacks = new Rollbacks(source, seal(home, source), null);
    var alone =
        new Others() {
          @Override
          public Optional<String> claimant(ObjectId id) {
            return Optional.empty();
          }

          @Override
          public boolean letsGo(String other, ObjectId id) {
            return false;
          }
        };
    return of(
        home,
        destination,
        source,
        stored.keepingLiveSecrets(rollbacks.hasPresentArguments(releases, stored)),
        alone,
        rollbacks.start(releases, number, null, _ -> Optional.empty()),
        Desired.Purpose.ROLL_BACK,
        now);
  }

  private static Preview of(
      ApiServer home,
      Destination destination,
      KclSource source,
      Render render,
      Others others,
      Releases releases,
      Desired.Purpose purpose,
      Instant now) {
    Policy policy = Policy.of(source);
    Ledger stored = Ledger.of(source.statusOrEmpty()).with(releases);
    Desired desired =
        Targets.of(render, seal(home, source), purpose, destination.discovery())
            .forRun(policy.uid(), stored);
    Ledger ledger = stored.claiming(desired);

    var account =
        new Account(policy.owner(), () -> new Account.Login(destination.server(), Instant.MIN));
    Observation seen =
        new Observer(
                destination,
                destination.discovery(),
                _ -> new WatchState.Refused("a command has no watches"))
            .observe(
                account,
                new Owners(home, source.statusOrEmpty().cluster(), others::letsGo),
                desired,
                desired.upTo(Waves.ALL),
                ledger,
                Observation.NONE,
                Observer.Depth.DIFF);
    Map<ObjectId, List<String>> claimants = new HashMap<>();
    ledger.dropped(desired).forEach(id -> claimants.put(id, others.claimant(id).stream().toList()));
    ChangeSet changes =
        Planner.decide(
            desired,
            seen,
            ledger,
            new Claims(claimants, List.of(), Map.of(), null),
            policy,
            Past.NONE,
            now);

    Map<ObjectId, Entry> entries = new HashMap<>();
    changes
        .changes()
        .forEach(change ->
            entries.put(
                change.id(),
                entry(
                    change.id(),
                    change.action(),
                    change.reason(),
                    change.seen(),
                    desired,
                    policy)));
    changes
        .paused()
        .forEach(id -> entries.put(id, entry(id, null, "", seen.of(id), desired, policy)));
    Redactor secrets = secrets(render, desired, ledger, seen);
    return new Preview(
        Stream.concat(desired.targets().keySet().stream(), ledger.dropped(desired).stream())
            .map(entries::get)
            .filter(entry -> entry != null && isWorthShowing(entry))
            .toList(),
        changes.failures().stream()
            .map(failure ->
                new Failure(
                    failure.reason(),
                    secrets.redact(failure.message()),
                    List.of(),
                    failure.permanent()))
            .toList(),
        secrets);
  }

  private static Redactor secrets(Render render, Desired desired, Ledger ledger, Observation seen) {
    Redactor secrets = render.redactor();
    for (Target target : desired.targets().values()) {
      ObjectNode live = live(seen, target.id());
      if (live != null) {
        secrets = secrets.with(target.keptSecrets(live, render.redactor()));
      }
    }
    // The render does not know the passwords of a chart that it no longer has.
    for (ObjectId id : ledger.dropped(desired)) {
      ObjectNode live = live(seen, id);
      if (live != null && id.isSecret()) {
        secrets = secrets.with(Redactor.valuesOf(live));
      }
    }
    return secrets;
  }

  private static @Nullable ObjectNode live(Observation seen, ObjectId id) {
    Sighting sighting = seen.objects().get(id);
    Sighting.Bodies bodies = sighting == null ? null : sighting.bodies();
    return bodies == null ? null : bodies.before();
  }

  private static boolean isWorthShowing(Entry entry) {
    return entry.action() != Action.UPDATE || !Objects.equals(entry.before(), entry.after());
  }

  private static Entry entry(
      ObjectId id,
      @Nullable Action action,
      String reason,
      Sighting seen,
      Desired desired,
      Policy policy) {
    Sighting.Bodies bodies =
        Objects.requireNonNullElse(seen.bodies(), new Sighting.Bodies(null, null));
    ObjectNode before = bodies.before();
    Target target = desired.targets().get(id);
    ObjectNode after;
    if (target == null) {
      after = action == Action.RELEASE || action == Action.HAND_OVER ? before : null;
    } else {
      after =
          bodies.after() != null
              ? bodies.after()
              : before != null ? before : target.body(policy.owner());
    }
    return new Entry(
        id,
        action,
        reason,
        tidy(before),
        tidy(after),
        before == null ? null : ManagedFields.of(before).applied().orElse(null));
  }

  /** Returns a copy of an object without its status and the fields that the server keeps. */
  public static @Nullable ObjectNode tidy(@Nullable ObjectNode object) {
    if (object == null) {
      return null;
    }
    ObjectNode tidy = object.deepCopy();
    tidy.remove("status");
    ObjectNode metadata =
        tidy.withObjectProperty("metadata")
            .remove(
                List.of(
                    "uid", "resourceVersion", "generation", "creationTimestamp", "managedFields"));
    // The last of these repeats a whole object, a Secret's values too.
    metadata
        .withObjectProperty("annotations")
        .remove(List.of(Names.DIGEST, "kubectl.kubernetes.io/last-applied-configuration"));
    if (metadata.path("annotations").isEmpty()) {
      metadata.remove("annotations");
    }
    return tidy;
  }

  /** Without the seal, a finished Job that its TTL has removed looks like one to be created. */
  private static Seal seal(ApiServer server, KclSource source) {
    try {
      return source.statusOrEmpty().stamps() == null
          ? Seal.NONE
          : server
              .get(
                  Resource.SECRETS.path(
                      source.getMetadata().getNamespace(), Seal.secretName(source)))
              .map(Seal::of)
              .orElse(Seal.NONE);
    } catch (ApiException e) {
      if (e.is(Refusal.Forbidden.class)) {
        return Seal.NONE;
      }
      throw e;
    }
  }
}
