package dev.kiln.cli.control;

import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.crds.KclSource;
import dev.kiln.view.action.Requests;
import dev.kiln.view.cluster.Connection;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code kiln retry}. */
@Command(
    name = "retry",
    description = "Runs the failed each-release objects of the present release again.")
public final class RetryCommand extends SourceCommand {
  @Mixin private Outcome outcome = new Outcome();

  @Override
  protected int execute(Connection connection, KclSource source) {
    return outcome.await(kiln, connection, Requests.retry(source));
  }
}
