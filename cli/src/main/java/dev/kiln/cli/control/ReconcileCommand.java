package dev.kiln.cli.control;

import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.crds.KclSource;
import dev.kiln.view.action.Requests;
import dev.kiln.view.cluster.Connection;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code kiln reconcile}. */
@Command(
    name = "reconcile",
    description = "Fetches and applies a KclSource now, and waits for the outcome.")
public final class ReconcileCommand extends SourceCommand {
  @Mixin private Outcome outcome = new Outcome();

  @Override
  protected int execute(Connection connection, KclSource source) {
    return outcome.await(kiln, connection, Requests.reconcile(source));
  }
}
