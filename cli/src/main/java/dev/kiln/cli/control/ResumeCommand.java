package dev.kiln.cli.control;

import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.crds.KclSource;
import dev.kiln.view.action.Requests;
import dev.kiln.view.cluster.Connection;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code kiln resume}. */
@Command(
    name = "resume",
    description = "Ends the suspension of a KclSource, and waits for the outcome.")
public final class ResumeCommand extends SourceCommand {
  @Mixin private Outcome outcome = new Outcome();

  @Override
  protected int execute(Connection connection, KclSource source) {
    return outcome.await(kiln, connection, Requests.resume(source));
  }
}
