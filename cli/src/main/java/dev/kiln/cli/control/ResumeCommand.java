package dev.kiln.cli.control;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code kiln resume}. */
@Command(
    name = "resume",
    description = "Ends the suspension of a KclSource, and waits for the outcome.")
public final class ResumeCommand extends SourceCommand {
  @Mixin private ReconcileRequest request = new ReconcileRequest();

  @Override
  protected int execute(Connection connection, KclSource source) {
    ObjectNode patch = Json.object();
    // Removing the field, rather than setting it, leaves no owner to conflict with a later apply.
    patch.putObject("spec").putNull("suspend");
    return request.send(kiln, connection, source, patch);
  }
}
