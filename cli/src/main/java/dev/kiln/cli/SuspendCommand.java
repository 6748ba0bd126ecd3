package dev.kiln.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import picocli.CommandLine.Command;

/** {@code kiln suspend}. */
@Command(name = "suspend", description = "Stops Kiln from changing anything of a KclSource.")
final class SuspendCommand extends SourceCommand {

  @Override
  int execute(Connection connection, KclSource source) {
    ObjectNode patch = Json.object();
    patch.putObject("spec").put("suspend", true);
    kiln.out().println(connection.patch(source, patch).key() + " is suspended");
    return 0;
  }
}
