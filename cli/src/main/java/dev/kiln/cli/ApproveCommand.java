package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kiln approve}. */
@Command(
    name = "approve",
    description = "Shows the plan that waits, lets it go ahead, and waits for the outcome.")
final class ApproveCommand extends SourceCommand {
  @Mixin private ReconcileRequest request = new ReconcileRequest();

  @Option(
      names = "--plan",
      paramLabel = "ID",
      description = "Approve only if this is the plan that waits.")
  private @Nullable String id;

  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask. Kiln asks only if standard input is a terminal.")
  private boolean yes;

  @Override
  int execute(Connection connection, KclSource source) {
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
    if (!yes && id == null && Terminal.hasKeyboard() && !confirmed()) {
      throw new CommandException("nothing was approved");
    }
    ObjectNode patch = Json.object();
    patch.putObject("metadata").putObject("annotations").put(Names.APPROVED, plan.id());
    return request.send(kiln, connection, source, patch);
  }

  private boolean confirmed() {
    kiln.err().print("Approve? [y/N] ");
    kiln.err().flush();
    try {
      String answer = new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine();
      return answer != null && answer.strip().matches("(?i)y(es)?");
    } catch (IOException _) {
      return false;
    }
  }
}
