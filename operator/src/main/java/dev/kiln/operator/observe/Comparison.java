package dev.kiln.operator.observe;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.FrozenFields;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FieldPaths;
import dev.kiln.operator.manifest.FieldSets;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.plan.Difference;
import dev.kiln.operator.plan.Rewrite;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.plan.Target;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares a live object with what a write would make of it, by dry runs. */
record Comparison(
    ApiServer server,
    Discovery discovery,
    Target target,
    String owner,
    ObjectNode live,
    boolean adopting,
    Sighting.Provenance provenance) {

  /** Each refusal of a rewrite names the next fields to clear. */
  private static final int REWRITES = 6;

  /** A finding, with the object as a write would leave it, if that is another. */
  record Result(Sighting.Finding finding, @Nullable ObjectNode outcome) {}

  /**
   * Throws {@link ApiException} if the object is refused for anything but immutable fields.
   *
   * @param thorough whether to count values that differ though their ownership does not
   */
  Result run(boolean thorough) {
    ObjectNode body = target.update(owner, live);
    try {
      // The server cannot merge with fields that are recorded in a version which it no longer has.
      if (ManagedFields.of(live).versions().stream()
          .anyMatch(version -> !discovery.serves(version, target.resource()))) {
        return rewritten(body, null);
      }
      try {
        return applied(server.tryApply(target.path(), body), thorough);
      } catch (ApiException e) {
        if (e.refusal() instanceof Refusal.Invalid && immutableFields(e).isEmpty()) {
          return rewritten(body, e);
        }
        throw e;
      }
    } catch (ApiException e) {
      List<String> immutable = immutableFields(e);
      if (immutable.isEmpty()) {
        throw e;
      }
      ObjectNode fresh = target.keeping(live).body(owner);
      return new Result(
          new Sighting.Frozen(
              immutable, e.getMessage(), target.marks(live), checkAsNew(fresh), provenance),
          fresh);
    }
  }

  /**
   * Returns the replacement of an object that is made anew for each release, and so consents to it.
   */
  Result anew() {
    ObjectNode fresh = target.keeping(live).body(owner);
    Target.Marks marks = target.marks(live);
    return new Result(
        new Sighting.Frozen(
            List.of(),
            "it is made anew for each release",
            new Target.Marks(marks.prune(), true, marks.adopt()),
            checkAsNew(fresh),
            provenance),
        fresh);
  }

  private Result applied(ObjectNode applied, boolean thorough) {
    applied.withObject("/metadata/annotations").remove(target.withdrawn(live));
    Pruned pruned = withoutStrays(applied);
    ManagedFields after = target.fields(applied, adopting, pruned.kept());
    ManagedFields before = target.fields(live, adopting, pruned.kept());
    Difference difference =
        Difference.between(
                target.id(),
                live,
                pruned.outcome(),
                before.rivals(after),
                !after.strays().isEmpty())
            .placed(target.manifest(), pruned.outcome());
    boolean sameOwnership = before.own().equals(after.own());
    boolean sameValues = difference.fields().isEmpty();
    if (isMarked()
        && !difference.strays()
        // With equal ownership a difference is a webhook's, which no apply would end.
        && (sameOwnership
            ? sameValues || !thorough
            : sameValues && !target.ignoredPaths(live).isEmpty())) {
      return new Result(new Sighting.Same(!sameOwnership), null);
    }
    return new Result(
        new Sighting.Differs(difference, new Sighting.Repair(pruned.kept(), null), provenance),
        pruned.outcome());
  }

  private boolean isMarked() {
    return owner.equals(Json.annotation(live, Names.SOURCE))
        && target.manifest().digest().equals(Json.annotation(live, Names.DIGEST));
  }

  private record Pruned(ObjectNode outcome, List<String> kept) {}

  /**
   * A dry run keeps the stray fields, so their removal is tried by itself. The server puts its
   * defaults back, and may refuse to see others go, such as the volume of a bound claim.
   */
  private Pruned withoutStrays(ObjectNode applied) {
    List<String> kept = new ArrayList<>();
    for (int attempt = 0; ; attempt++) {
      ManagedFields fields = target.fields(applied, adopting, kept);
      if (FieldSets.minus(fields.strays(), fields.own()).isEmpty()) {
        return new Pruned(applied, kept);
      }
      ObjectNode erased = fields.withoutStrays();
      try {
        return new Pruned(server.rewrite(target.path(), live, erased, true), kept);
      } catch (ApiException e) {
        if (!e.is(Refusal.OfObject.class) || attempt == 2) {
          throw e;
        } else if (attempt == 0) {
          blamed(e).forEach(field -> kept.add(field.toString()));
        } else {
          live.fieldNames().forEachRemaining(name -> kept.add("/" + name));
          kept.remove("/metadata");
        }
      }
    }
  }

  /** Tries the object as a whole, clearing more around the blamed fields each time. */
  private Result rewritten(ObjectNode body, @Nullable ApiException original) {
    ManagedFields fields = target.fields(live, adopting, List.of());
    Set<String> obstacles = new LinkedHashSet<>();
    for (int attempt = 1; ; attempt++) {
      List<String> cleared = List.copyOf(obstacles);
      try {
        ObjectNode outcome =
            server.rewrite(target.path(), live, Rewrite.of(live, body, fields, cleared), true);
        Difference difference =
            Difference.between(target.id(), live, outcome, fields.rivals(fields), true)
                .placed(target.manifest(), outcome);
        return original == null && isMarked() && difference.fields().isEmpty()
            ? new Result(new Sighting.Same(true), null)
            : new Result(
                new Sighting.Differs(
                    difference, new Sighting.Repair(List.of(), cleared), provenance),
                outcome);
      } catch (ApiException e) {
        for (JsonPointer field :
            e.refusal() instanceof Refusal.Invalid ? blamed(e) : List.<JsonPointer>of()) {
          Rewrite.around(field, body).stream()
              .filter(pointer ->
                  !cleared.contains(pointer)
                      && target.ignoredPaths(live).stream()
                          .noneMatch(path -> (path + "/").startsWith(pointer + "/")))
              .findFirst()
              .ifPresent(obstacles::add);
        }
        if (attempt == REWRITES || obstacles.size() == cleared.size()) {
          throw original == null || e.is(Refusal.Temporary.class) ? e : original;
        }
      }
    }
  }

  private static List<JsonPointer> blamed(ApiException e) {
    Stream<String> fields =
        switch (e.refusal()) {
          case Refusal.Invalid(List<Refusal.Cause> causes) ->
              causes.stream().map(Refusal.Cause::field);
          case Refusal.Immutable(List<String> immutable) -> immutable.stream();
          default -> Stream.empty();
        };
    return fields.map(FieldPaths::pointer).toList();
  }

  private List<String> immutableFields(ApiException e) {
    if (e.refusal() instanceof Refusal.Immutable(List<String> fields)) {
      return fields;
    } else if (e.refusal() instanceof Refusal.Invalid(List<Refusal.Cause> causes)
        && !causes.isEmpty()
        && target.id().isCustom()) {
      try {
        String version = target.resource().apiVersion().replaceFirst(".*/", "");
        return FrozenFields.among(causes, discovery.definition(target.resource()), version);
      } catch (ApiException unread) {
        // Someone who runs `kiln diff` may not be allowed to read CRDs.
        if (!unread.is(Refusal.Forbidden.class)) {
          throw unread;
        }
      }
    }
    return List.of();
  }

  /** The API server validates and admits a new object before it finds that the name is taken. */
  private @Nullable Failure checkAsNew(ObjectNode body) {
    try {
      server.create(target.resource().collection(target.id().namespace()), body, true);
      return null;
    } catch (ApiException e) {
      return e.is(Refusal.Conflict.class) || e.is(Refusal.Allocated.class)
          ? null
          : Refusals.of(target, e, live).failure();
    }
  }
}
