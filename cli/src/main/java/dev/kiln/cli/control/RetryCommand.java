package dev.kiln.cli.control;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.Terminal;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Runs;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code kiln retry}. */
@Command(
    name = "retry",
    description = "Runs the failed each-release objects of the present release again.")
public final class RetryCommand extends SourceCommand {
  @Mixin private ReconcileRequest request = new ReconcileRequest();

  @Override
  protected int execute(Connection connection, KclSource source) {
    ReconcileRequest.requireNotSuspended(source);
    Releases releases = Releases.of(source.statusOrEmpty());
    List<ObjectId> failed = releases.runs().failed();
    if (releases.rollback() != null) {
      throw new CommandException(
          source.key()
              + " is rolled back, and a rollback runs nothing; to try the latest revision again, run `kiln rollback --end`");
    } else if (failed.isEmpty()) {
      throw new CommandException("no each-release object of " + source.key() + " has failed");
    }
    ObjectNode patch = Json.object();
    patch
        .putObject("metadata")
        .putObject("annotations")
        .put(Names.RETRY_AT, Instant.now().toString());
    KclSource patched = connection.patch(source, patch);
    kiln.err()
        .println(Terminal.plain("Asked the operator to run " + ObjectId.list(failed) + " again."));
    var goal =
        new ReconcileRequest.Goal(
            now ->
                Objects.equals(
                    Releases.of(now.statusOrEmpty()).retried(), now.annotation(Names.RETRY_AT)),
            now -> {
              Runs runs = Releases.of(now.statusOrEmpty()).runs();
              return failed.stream().allMatch(runs::hasRun) && runs.failed().isEmpty();
            });
    return request.await(kiln, connection, patched, goal);
  }
}
