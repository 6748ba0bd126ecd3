package dev.kiln.operator.observe;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Difference;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.plan.Target;
import java.util.List;
import java.util.Map;

/** Says what the API server's answer about an object means for its source. */
public final class Refusals {
  private Refusals() {}

  /** Returns the refusal of a rendered object. */
  public static Sighting.Refused of(Target target, ApiException e, JsonNode live) {
    Failure failure =
        e.is(Refusal.Conflict.class)
            ? Failure.temporary(
                Reason.PROGRESSING, target.id() + ": it changed while it was being applied")
            : target.complaint(
                e.is(Refusal.Forbidden.class) ? Reason.FORBIDDEN : Reason.APPLY_FAILED,
                explain(e),
                cause(e) == Sighting.Cause.INVALID);
    List<String> fields =
        e.refusal() instanceof Refusal.Invalid(List<Refusal.Cause> causes)
            ? causes.stream().map(Refusal.Cause::field).distinct().toList()
            : List.of();
    ManagedFields managers = ManagedFields.of(live);
    return new Sighting.Refused(
        failure,
        cause(e),
        target.marks(live),
        new Difference(fields, List.of(), managers.rivals(managers), false, Map.of())
            .placed(target.manifest(), target.manifest().object()));
  }

  /** Returns the refusal to read, delete or release an object that is not rendered. */
  public static Sighting.Refused of(ObjectId id, ApiException e) {
    return new Sighting.Refused(
        Failure.temporary(Reason.PRUNE_FAILED, id + ": " + explain(e)),
        cause(e),
        null,
        Difference.NONE);
  }

  /** Without an answer nothing is known about the object, so the pass cannot go on. */
  private static Sighting.Cause cause(ApiException e) {
    return switch (e.refusal()) {
      case Refusal.NoAnswer _ -> throw e;
      case Refusal.Forbidden _ -> Sighting.Cause.RIGHTS;
      case Refusal.Allocated _ -> Sighting.Cause.IN_USE;
      case Refusal.Invalid _, Refusal.Immutable _ -> Sighting.Cause.INVALID;
      case Refusal.Denied _, Refusal.NotFound _, Refusal.NotServed _ -> Sighting.Cause.ADMISSION;
      case Refusal.Unavailable _,
          Refusal.Unauthenticated _,
          Refusal.Conflict _,
          Refusal.Expired _ ->
          Sighting.Cause.OUTAGE;
    };
  }

  private static String explain(ApiException e) {
    return e.refusal() instanceof Refusal.Forbidden(String user)
            && user.endsWith(":" + Names.DEFAULT_SERVICE_ACCOUNT)
        ? e.getMessage()
            + "; this is the default account, so name one that has the right in spec.serviceAccountName"
        : e.getMessage();
  }
}
