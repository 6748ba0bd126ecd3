package dev.kiln.cli.control;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.command.TimeConverter;
import dev.kiln.cli.status.StatusText;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.view.action.Request;
import dev.kiln.view.action.Requests;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.status.Conditions;
import dev.kiln.view.status.SourceSummary;
import dev.kiln.view.status.Verdict;
import java.time.Duration;
import java.time.Instant;
import picocli.CommandLine.Option;

/** Sends a request to the operator, and follows the source to the outcome. */
final class Outcome {
  private static final Duration POLL = Duration.ofMillis(200);

  /** How long a request may go unanswered before the user is told. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      converter = TimeConverter.class,
      description = "How long to wait, such as 30s. Default: 5m.")
  private Duration timeout = Duration.ofMinutes(5);

  @Option(names = "--no-wait", description = "Do not wait for the outcome.")
  private boolean noWait;

  /**
   * Follows a source until it reaches the request's goal or comes to rest without, and returns the
   * exit code.
   */
  int await(KilnCommand kiln, Connection connection, Request request) {
    KclSource source = request.send(connection);
    kiln.err().println(Terminal.plain("Asked the operator to " + request.task() + "."));
    Instant deadline = Instant.now().plus(timeout);
    Instant overdue = Instant.now().plus(PATIENCE);
    String shown = "";
    for (KclSource current = source;
        !noWait;
        Threads.sleep(POLL), current = connection.source(source.getMetadata().getName())) {
      Requests.requireNotSuspended(current);
      boolean handled = request.answered().test(current);
      SourceSummary summary = SourceSummary.of(current);
      Verdict ready = summary.ready();
      boolean succeeded = handled && request.reached().test(current);
      if (succeeded || (handled && !Conditions.isUnderWay(ready))) {
        StatusText.explain(summary, current.statusOrEmpty(), succeeded ? kiln.out() : kiln.err());
        return succeeded ? 0 : 1;
      }
      String progress = Terminal.plain(ready.reason() + ": " + ready.message());
      if (handled && !progress.equals(shown)) {
        kiln.err().println(progress);
        shown = progress;
      }
      String operator = Conditions.operator(summary.shard());
      if (!handled && Instant.now().isAfter(overdue)) {
        kiln.err().println("No answer yet: " + operator + " is busy, or not running.");
        overdue = Instant.MAX;
      }
      if (Instant.now().isAfter(deadline)) {
        throw new CommandException(
            "timed out waiting for "
                + source.key()
                + (handled ? ": " + progress : "; is " + operator + " running?"));
      }
    }
    return 0;
  }
}
