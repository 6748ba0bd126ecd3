package dev.kiln.cli.control;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import picocli.CommandLine.Command;

/** {@code kiln suspend}. */
@Command(name = "suspend", description = "Stops Kiln from changing anything of a KclSource.")
public final class SuspendCommand extends SourceCommand {

  @Override
  protected int execute(Connection connection, KclSource source) {
    ObjectNode patch = Json.object();
    patch.putObject("spec").put("suspend", true);
    kiln.out().println(connection.patch(source, patch).key() + " is suspended");
    return 0;
  }
}
