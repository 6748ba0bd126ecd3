package dev.kiln.cli.control;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.status.StatusText;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Json;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kiln approve}. */
@Command(
    name = "approve",
    description = "Shows the plan that waits, lets it go ahead, and waits for the outcome.")
public final class ApproveCommand extends SourceCommand {
  @Mixin private ReconcileRequest request = new ReconcileRequest();

  @Option(
      names = "--plan",
      paramLabel = "ID",
      description = "Approve only if this is the plan that waits.")
  private @Nullable String id;

  @Mixin private Confirmation confirmation = new Confirmation();

  @Override
  protected int execute(Connection connection, KclSource source) {
    ReconcileRequest.requireNotSuspended(source);
    KclSourceStatus.Plan plan = source.statusOrEmpty().plan();
    if (plan == null) {
      throw new CommandException("no plan of " + source.key() + " waits for approval");
    }
    StatusText.plan(plan, kiln.out());
    kiln.out().flush();
    if (id != null && !id.equals(plan.id())) {
      throw new CommandException(
          "the plan that waits is " + plan.id() + ", not " + id + "; nothing was approved");
    }
    if (id == null && !confirmation.isGiven(kiln, "Approve?")) {
      throw new CommandException("nothing was approved");
    }
    ObjectNode patch = Json.object();
    patch.putObject("metadata").putObject("annotations").put(Names.APPROVED, plan.id());
    return request.send(kiln, connection, source, patch);
  }
}
