package dev.kiln.operator.apply;

import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Removal;
import dev.kiln.operator.plan.Step;
import dev.kiln.operator.plan.Target;

/** Says what the API server's answer about an object means for its source. */
final class Refusals {
  private Refusals() {}

  static Step.Blocked blocked(Target target, ApiException e) {
    if (e.is(Refusal.Conflict.class)) {
      return changed(target);
    }
    Reason reason = e.is(Refusal.Forbidden.class) ? Reason.FORBIDDEN : Reason.APPLY_FAILED;
    // An address or a port may be free later, and a newer CRD may know a field.
    return new Step.Blocked(
        target,
        target.failure(
            reason, explain(e), e.is(Refusal.OfObject.class) && !e.is(Refusal.Allocated.class)));
  }

  static Step.Blocked changed(Target target) {
    return waiting(target, "it changed while it was being applied");
  }

  static Step.Blocked waiting(Target target, String why) {
    return new Step.Blocked(
        target, Failure.temporary(Reason.PROGRESSING, target.id() + ": " + why));
  }

  static Removal.Refused refused(ObjectId id, ApiException e) {
    Removal.Cause cause =
        e.is(Refusal.Forbidden.class)
            ? Removal.Cause.RIGHTS
            : e.is(Refusal.Temporary.class)
                    || e.is(Refusal.Conflict.class)
                    || e.is(Refusal.Unauthenticated.class)
                ? Removal.Cause.OUTAGE
                : Removal.Cause.ADMISSION;
    return new Removal.Refused(id, id + ": " + explain(e), cause);
  }

  private static String explain(ApiException e) {
    return e.refusal() instanceof Refusal.Forbidden(String user)
            && user.endsWith(":" + Names.DEFAULT_SERVICE_ACCOUNT)
        ? e.getMessage()
            + "; this is the default account, so name one that has the right in spec.serviceAccountName"
        : e.getMessage();
  }
}
