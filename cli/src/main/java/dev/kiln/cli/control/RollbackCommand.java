package dev.kiln.cli.control;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.status.StatusText;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.crds.ReleaseLog.Release;
import dev.kiln.crds.ReleaseLog.Rollback;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Waves;
import java.util.Objects;
import java.util.Set;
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
  /** With these reasons every object of a rollback is written, though deletions may be left. */
  private static final Set<String> IN_FORCE =
      Set.of(Reason.ROLLED_BACK.text(), Reason.PRUNE_HELD.text(), Reason.PRUNE_FAILED.text());

  @Mixin private ReconcileRequest request = new ReconcileRequest();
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
    ReconcileRequest.requireNotSuspended(source);
    return end ? end(connection, source) : goBack(connection, source, goal(source));
  }

  private Release goal(KclSource source) {
    Releases releases = Releases.of(source.statusOrEmpty());
    String choices =
        "; `kiln history " + source.getMetadata().getName() + "` lists those that are stored";
    Release release =
        (to == null ? releases.lastGoodBefore(releases.inForce()) : releases.find(to))
            .orElseThrow(() ->
                new CommandException(
                    source.key()
                        + (to == null
                            ? " has no good release before the present one"
                            : " keeps no release " + to)
                        + choices));
    if (release.copy() == null) {
      throw new CommandException(
          "release " + release.number() + " of " + source.key() + " is not stored" + choices);
    }
    try {
      releases.requireRestorable(release.number());
    } catch (FailureException e) {
      throw new CommandException(
          e.failure().message()
              + (releases.rollback() == null
                  ? choices
                  : "; to go forward again, run `kiln rollback "
                      + source.getMetadata().getName()
                      + " --end`"));
    }
    return release;
  }

  private int goBack(Connection connection, KclSource source, Release release) {
    int number = release.number();
    kiln.out()
        .println(
            Terminal.plain(
                "Going back to release %d, of %s.".formatted(number, release.revision())));
    new RollbackPreview(kiln, connection, source).print(release);
    kiln.out().flush();
    if (!confirmation.isGiven(kiln, "Roll back?")) {
      throw new CommandException("nothing was rolled back");
    }
    ObjectNode patch = Json.object();
    patch
        .putObject("metadata")
        .putObject("annotations")
        .put(Names.ROLLBACK_TO, String.valueOf(number));
    // No fetch is asked for, as the remote may be what is wrong.
    KclSource patched = connection.patch(source, patch);
    kiln.err().println("Asked the operator to roll " + source.key() + " back.");
    var goal =
        new ReconcileRequest.Goal(
            now -> isAnswered(now, number),
            now ->
                Objects.equals(now.statusOrEmpty().release(), number)
                    && IN_FORCE.contains(StatusText.ready(now).getReason()));
    return request.await(kiln, connection, patched, goal);
  }

  private static boolean isAnswered(KclSource source, int number) {
    if (!String.valueOf(number).equals(source.annotation(Names.ROLLBACK_TO))) {
      throw new CommandException(
          "the rollback of "
              + source.key()
              + " is over already: its program or its spec has changed, or someone else ended it");
    }
    Rollback rollback = source.statusOrEmpty().releaseLog().rollback();
    return rollback != null && !rollback.automatic() && rollback.to() == number;
  }

  private int end(Connection connection, KclSource source) {
    Rollback rollback = source.statusOrEmpty().releaseLog().rollback();
    if (rollback == null && source.annotation(Names.ROLLBACK_TO) == null) {
      throw new CommandException(source.key() + " is not rolled back");
    }
    ObjectNode patch = Json.object();
    ObjectNode annotations =
        patch.putObject("metadata").putObject("annotations").putNull(Names.ROLLBACK_TO);
    if (rollback != null && rollback.automatic()) {
      annotations.put(Names.ROLLBACK_ENDED, String.valueOf(rollback.from()));
    }
    return request.send(kiln, connection, source, patch, RollbackCommand::followsAgain);
  }

  /** The command has done its work once the latest render is written, or is known to wait. */
  private static boolean followsAgain(KclSource source) {
    Releases releases = Releases.of(source.statusOrEmpty());
    return releases.rollback() == null
        && (!ReconcileRequest.isUnderWay(source)
            || releases.applied() == releases.inForce()
            || releases.wave() != Waves.ALL);
  }
}
