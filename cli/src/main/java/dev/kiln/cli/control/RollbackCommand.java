package dev.kiln.cli.control;

import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.render.DiffText;
import dev.kiln.cli.render.LocalRender;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.ReleaseLog.Release;
import dev.kiln.view.action.RollbackRequests;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.diff.Diff;
import dev.kiln.view.diff.RollbackDiff;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kiln rollback}. */
@Command(
    name = "rollback",
    description =
        "Shows what an earlier release would change, goes back to it, and waits until it is in force.")
public final class RollbackCommand extends SourceCommand {
  @Mixin private Outcome outcome = new Outcome();
  @Mixin private Confirmation confirmation = new Confirmation();

  @Option(
      names = "--to",
      paramLabel = "N",
      description = "The release. Default: the last good one before the present one.")
  private @Nullable Integer to;

  @Option(names = "--end", description = "End the rollback, and follow the source again.")
  private boolean end;

  @Override
  protected int execute(Connection connection, KclSource source) {
    CommandException.require(to == null || !end, "give either --to or --end");
    if (end) {
      return outcome.await(kiln, connection, RollbackRequests.end(source));
    }
    Release release = RollbackRequests.target(source, to);
    kiln.out()
        .println(
            Terminal.plain(
                "Going back to release %d, of %s."
                    .formatted(release.number(), release.revision())));
    Diff diff = RollbackDiff.of(LocalRender.workbench(kiln), connection, source, release);
    if (!diff.differs()) {
      kiln.out().println("No object would change.");
    }
    DiffText.print(diff, kiln);
    if (!confirmation.isGiven(kiln, "Roll back?")) {
      throw new CommandException("nothing was rolled back");
    }
    return outcome.await(kiln, connection, RollbackRequests.start(source, release));
  }
}
