package dev.kiln.cli.control;

import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code kiln reconcile}. */
@Command(
    name = "reconcile",
    description = "Fetches and applies a KclSource now, and waits for the outcome.")
public final class ReconcileCommand extends SourceCommand {
  @Mixin private ReconcileRequest request = new ReconcileRequest();

  @Override
  protected int execute(Connection connection, KclSource source) {
    ReconcileRequest.requireNotSuspended(source);
    return request.send(kiln, connection, source, Json.object());
  }
}
