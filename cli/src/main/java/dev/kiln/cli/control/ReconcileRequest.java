package dev.kiln.cli.control;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.command.TimeConverter;
import dev.kiln.cli.status.StatusText;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.Threads;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import picocli.CommandLine.Option;

/** Asks the operator to reconcile a source now, and follows it to the outcome. */
final class ReconcileRequest {
  private static final Duration POLL = Duration.ofMillis(200);

  /** How long a request may go unanswered before the user is told. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** The reasons that end by themselves. */
  private static final Set<String> UNDER_WAY =
      Set.of(StatusText.PENDING, Reason.PROGRESSING.text(), Reason.DEPENDENCY_NOT_READY.text());

  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      converter = TimeConverter.class,
      description = "How long to wait, such as 30s. Default: 5m.")
  private Duration timeout = Duration.ofMinutes(5);

  @Option(names = "--no-wait", description = "Do not wait for the outcome.")
  private boolean noWait;

  static void requireNotSuspended(KclSource source) {
    if (source.getSpec().suspend()) {
      throw new CommandException(
          "%s is suspended; run `kiln resume %s -n %s`"
              .formatted(
                  source.key(),
                  source.getMetadata().getName(),
                  source.getMetadata().getNamespace()));
    }
  }

  /**
   * What a command waits for.
   *
   * @param answered tells whether the operator has acted on the request
   * @param reached tells whether the command has succeeded, once that is so
   */
  record Goal(Predicate<KclSource> answered, Predicate<KclSource> reached) {}

  /** Sends a patch together with the request, and returns 0 if the source ends up Ready. */
  int send(KilnCommand kiln, Connection connection, KclSource source, ObjectNode patch) {
    return send(
        kiln, connection, source, patch, now -> StatusText.ready(now).getStatus().equals("True"));
  }

  /** Does the same, and returns 0 as soon as the operator has answered and a test holds. */
  int send(
      KilnCommand kiln,
      Connection connection,
      KclSource source,
      ObjectNode patch,
      Predicate<KclSource> reached) {
    patch
        .withObjectProperty("metadata")
        .withObjectProperty("annotations")
        .put(Names.RECONCILE_AT, Instant.now().toString());
    KclSource patched = connection.patch(source, patch);
    kiln.err().println("Asked the operator to reconcile " + source.key() + ".");
    // A later request, such as a webhook's, replaces this one and also answers it.
    Predicate<KclSource> answered =
        now ->
            Objects.equals(
                now.statusOrEmpty().lastHandledReconcileAt(), now.annotation(Names.RECONCILE_AT));
    return await(kiln, connection, patched, new Goal(answered, reached));
  }

  /**
   * Follows a source until it reaches a goal or comes to rest without, and returns the exit code.
   */
  int await(KilnCommand kiln, Connection connection, KclSource source, Goal goal) {
    Instant deadline = Instant.now().plus(timeout);
    Instant overdue = Instant.now().plus(PATIENCE);
    String shown = "";
    for (KclSource current = source;
        !noWait;
        Threads.sleep(POLL), current = connection.source(source.getMetadata().getName())) {
      requireNotSuspended(current);
      boolean handled = goal.answered().test(current);
      Condition ready = StatusText.ready(current);
      boolean succeeded = handled && goal.reached().test(current);
      if (succeeded || (handled && !isUnderWay(current))) {
        StatusText.explain(current, ready, succeeded ? kiln.out() : kiln.err());
        return succeeded ? 0 : 1;
      }
      String progress = Terminal.plain(ready.getReason() + ": " + ready.getMessage());
      if (handled && !progress.equals(shown)) {
        kiln.err().println(progress);
        shown = progress;
      }
      if (!handled && Instant.now().isAfter(overdue)) {
        kiln.err()
            .println(
                "No answer yet: " + StatusText.operator(current) + " is busy, or not running.");
        overdue = Instant.MAX;
      }
      if (Instant.now().isAfter(deadline)) {
        throw new CommandException(
            "timed out waiting for "
                + source.key()
                + (handled
                    ? ": " + progress
                    : "; is " + StatusText.operator(current) + " running?"));
      }
    }
    return 0;
  }

  static boolean isUnderWay(KclSource source) {
    return UNDER_WAY.contains(StatusText.ready(source).getReason());
  }
}
