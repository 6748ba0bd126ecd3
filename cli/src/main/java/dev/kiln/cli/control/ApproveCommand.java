package dev.kiln.cli.control;

import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.status.StatusText;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.view.action.Requests;
import dev.kiln.view.cluster.Connection;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kiln approve}. */
@Command(
    name = "approve",
    description = "Shows the plan that waits, lets it go ahead, and waits for the outcome.")
public final class ApproveCommand extends SourceCommand {
  @Mixin private Outcome outcome = new Outcome();

  @Option(
      names = "--plan",
      paramLabel = "ID",
      description = "Approve only if this is the plan that waits.")
  private @Nullable String id;

  @Mixin private Confirmation confirmation = new Confirmation();

  @Override
  protected int execute(Connection connection, KclSource source) {
    KclSourceStatus.Plan plan = Requests.waitingPlan(source);
    StatusText.plan(plan, kiln.out());
    kiln.out().flush();
    if (id == null && !confirmation.isGiven(kiln, "Approve?")) {
      throw new CommandException("nothing was approved");
    }
    return outcome.await(kiln, connection, Requests.approve(source, id == null ? plan.id() : id));
  }
}
