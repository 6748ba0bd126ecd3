package dev.kiln.cli.control;

import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.crds.KclSource;
import dev.kiln.view.action.Requests;
import dev.kiln.view.cluster.Connection;
import picocli.CommandLine.Command;

/** {@code kiln suspend}. */
@Command(name = "suspend", description = "Stops Kiln from changing anything of a KclSource.")
public final class SuspendCommand extends SourceCommand {

  @Override
  protected int execute(Connection connection, KclSource source) {
    kiln.out().println(Requests.suspend(source).send(connection).key() + " is suspended");
    return 0;
  }
}
