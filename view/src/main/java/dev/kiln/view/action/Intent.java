package dev.kiln.view.action;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.status.Brief;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An operation that a user is about to ask for, and what it will do.
 *
 * @param release the one to go back to, or null for any other operation
 * @param basis stands for all that the description depends on. For an approval it is the plan's id.
 */
public record Intent(
    Operation operation, @Nullable Integer release, String effect, String basis, Request request) {

  /**
   * Describes an operation on a source as it is now.
   *
   * @param to for a rollback, the release; null for the last good one
   * @throws ViewException if the operation makes no sense now
   */
  public static Intent of(Operation operation, KclSource source, @Nullable Integer to) {
    String uid = source.getMetadata().getUid();
    String spec = uid + " " + source.getMetadata().getGeneration();
    String present = spec + " " + source.statusOrEmpty().release();
    String goesAhead =
        source.statusOrEmpty().releaseLog().rollback() != null
            ? "The rollback lasts unless the program has changed."
            : source.getSpec().approval() == KclSourceSpec.Approval.MANUAL
                ? "Any change then waits for approval."
                : "It then applies what differs.";
    return switch (operation) {
      case RECONCILE ->
          new Intent(
              operation,
              null,
              "Kiln will fetch and render the program now. " + goesAhead,
              spec,
              Requests.reconcile(source));
      case SUSPEND -> {
        Requests.requireNotSuspended(source);
        yield new Intent(
            operation,
            null,
            "Kiln will apply nothing and correct no drift until the source is resumed. Its objects stay as they are.",
            uid,
            Requests.suspend(source));
      }
      case RESUME -> {
        if (!source.getSpec().suspend()) {
          throw new ViewException(source.key() + " is not suspended");
        }
        yield new Intent(
            operation,
            null,
            "Kiln will fetch and render the program, and look after its objects again. "
                + goesAhead,
            spec,
            Requests.resume(source));
      }
      case RETRY -> {
        Request request = Requests.retry(source);
        yield new Intent(
            operation,
            null,
            "Kiln will " + request.task() + ". The release goes on if that succeeds.",
            present,
            request);
      }
      case APPROVE -> {
        KclSourceStatus.Plan plan = Requests.waitingPlan(source);
        String effect =
            "Kiln will carry out the plan %s, for %s%s. An approval is for this plan alone."
                .formatted(
                    plan.id(),
                    Brief.revision(plan.revision()),
                    plan.summary().isEmpty() ? "" : ": " + plan.summary());
        yield new Intent(operation, null, effect, plan.id(), Requests.approve(source, plan.id()));
      }
      case ROLL_BACK -> {
        ReleaseLog.Release target = RollbackRequests.target(source, to);
        String effect =
            "Kiln will apply release %d, of %s, and run none of its Jobs. It stays in force until the program changes or the rollback is ended."
                .formatted(target.number(), Brief.revision(target.revision()));
        yield new Intent(
            operation, target.number(), effect, present, RollbackRequests.start(source, target));
      }
      case END_ROLLBACK ->
          new Intent(
              operation,
              null,
              "Kiln will leave the earlier release, and follow the latest revision again.",
              present,
              RollbackRequests.end(source));
    };
  }

  /** Returns the operations that make sense for a source now. */
  public static List<Operation> possible(KclSource source) {
    return Stream.of(Operation.values())
        .filter(operation -> isPossible(operation, source, null))
        .toList();
  }

  public static boolean isPossible(Operation operation, KclSource source, @Nullable Integer to) {
    try {
      of(operation, source, to);
      return true;
    } catch (ViewException _) {
      return false;
    }
  }

  /**
   * Returns the request, if the source is still as the user saw it.
   *
   * @throws ViewException if it is not
   */
  public Request confirm(String seen) {
    if (operation == Operation.APPROVE) {
      return Requests.approve(request.source(), seen);
    } else if (!basis.equals(seen)) {
      throw new ViewException(
          request.source().key() + " has changed since you looked, so nothing was done");
    }
    return request;
  }
}
