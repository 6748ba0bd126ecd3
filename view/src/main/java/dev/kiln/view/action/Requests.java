package dev.kiln.view.action;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Runs;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.status.Conditions;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Makes requests. Each method throws {@link ViewException} if its request makes no sense now. */
public final class Requests {
  private Requests() {}

  public static Request reconcile(KclSource source) {
    requireNotSuspended(source);
    return reconciling(source, Json.object(), Requests::isReady);
  }

  public static Request suspend(KclSource source) {
    ObjectNode patch = Json.object();
    patch.putObject("spec").put("suspend", true);
    return new Request(source, "suspend " + source.key(), patch, _ -> true, _ -> true);
  }

  public static Request resume(KclSource source) {
    ObjectNode patch = Json.object();
    // Removing the field, rather than setting it, leaves no owner to conflict with a later apply.
    patch.putObject("spec").putNull("suspend");
    return reconciling(source, patch, Requests::isReady);
  }

  /** Returns the plan that an approval would be for. */
  public static KclSourceStatus.Plan waitingPlan(KclSource source) {
    requireNotSuspended(source);
    KclSourceStatus.Plan plan = source.statusOrEmpty().plan();
    if (plan == null) {
      throw new ViewException("no plan of " + source.key() + " waits for approval");
    }
    return plan;
  }

  /** Approves the plan that the user has seen, and no other. */
  public static Request approve(KclSource source, String seen) {
    String waiting = waitingPlan(source).id();
    if (!waiting.equals(seen)) {
      throw new ViewException(
          "the plan that waits is " + waiting + ", not " + seen + "; nothing was approved");
    }
    return reconciling(source, annotating(Names.APPROVED, seen), Requests::isReady);
  }

  public static Request retry(KclSource source) {
    requireNotSuspended(source);
    Releases releases = Releases.of(source.statusOrEmpty());
    List<ObjectId> failed = releases.runs().failed();
    if (releases.rollback() != null) {
      throw new ViewException(
          source.key()
              + " is rolled back, and a rollback runs nothing; to try the latest revision again, run `kiln rollback --end`");
    } else if (failed.isEmpty()) {
      throw new ViewException("no each-release object of " + source.key() + " has failed");
    }
    return new Request(
        source,
        "run " + ObjectId.list(failed) + " again",
        annotating(Names.RETRY_AT, Instant.now().toString()),
        now ->
            Objects.equals(
                Releases.of(now.statusOrEmpty()).retried(), now.annotation(Names.RETRY_AT)),
        now -> {
          Runs runs = Releases.of(now.statusOrEmpty()).runs();
          return failed.stream().allMatch(runs::hasRun) && runs.failed().isEmpty();
        });
  }

  public static void requireNotSuspended(KclSource source) {
    if (source.getSpec().suspend()) {
      throw new ViewException(
          "%s is suspended; run `kiln resume %s -n %s`"
              .formatted(
                  source.key(),
                  source.getMetadata().getName(),
                  source.getMetadata().getNamespace()));
    }
  }

  /** Returns a patch that sets an annotation, or with null removes it. */
  static ObjectNode annotating(String name, @Nullable String value) {
    ObjectNode patch = Json.object();
    annotations(patch).put(name, value);
    return patch;
  }

  static ObjectNode annotations(ObjectNode patch) {
    return patch.withObjectProperty("metadata").withObjectProperty("annotations");
  }

  /** Returns a patch together with the request to fetch and apply now. */
  static Request reconciling(KclSource source, ObjectNode patch, Predicate<KclSource> reached) {
    annotations(patch).put(Names.RECONCILE_AT, Instant.now().toString());
    // A later request, such as a webhook's, replaces this one and also answers it.
    return new Request(
        source,
        "reconcile " + source.key(),
        patch,
        now ->
            Objects.equals(
                now.statusOrEmpty().lastHandledReconcileAt(), now.annotation(Names.RECONCILE_AT)),
        reached);
  }

  private static boolean isReady(KclSource source) {
    return Conditions.ready(source).holds();
  }
}
