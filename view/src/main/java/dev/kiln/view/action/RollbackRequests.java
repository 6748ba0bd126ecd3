package dev.kiln.view.action;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.crds.ReleaseLog.Release;
import dev.kiln.crds.ReleaseLog.Rollback;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.plan.Waves;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.status.Conditions;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes the requests that start and end a rollback, or throws {@link ViewException}. */
public final class RollbackRequests {
  /** With these reasons every object of a rollback is written, though deletions may be left. */
  private static final Set<String> IN_FORCE =
      Set.of(Reason.ROLLED_BACK.text(), Reason.PRUNE_HELD.text(), Reason.PRUNE_FAILED.text());

  private RollbackRequests() {}

  /**
   * Returns a release that a source can go back to.
   *
   * @param to null for the last good one before the present one
   */
  public static Release target(KclSource source, @Nullable Integer to) {
    Requests.requireNotSuspended(source);
    Releases releases = Releases.of(source.statusOrEmpty());
    String name = source.getMetadata().getName();
    String choices = "; `kiln history " + name + "` lists those that are stored";
    Release release =
        (to == null ? releases.lastGoodBefore(releases.inForce()) : releases.find(to))
            .orElseThrow(() ->
                new ViewException(
                    source.key()
                        + (to == null
                            ? " has no good release before the present one"
                            : " keeps no release " + to)
                        + choices));
    if (release.copy() == null) {
      throw new ViewException(
          "release " + release.number() + " of " + source.key() + " is not stored" + choices);
    }
    try {
      releases.requireRestorable(release.number());
    } catch (FailureException e) {
      throw new ViewException(
          e.failure().message()
              + (releases.rollback() == null
                  ? choices
                  : "; to go forward again, run `kiln rollback " + name + " --end`"));
    }
    return release;
  }

  /** No fetch is asked for, as the remote may be what is wrong. */
  public static Request start(KclSource source, Release target) {
    int number = target.number();
    return new Request(
        source,
        "roll " + source.key() + " back",
        Requests.annotating(Names.ROLLBACK_TO, String.valueOf(number)),
        now -> isAnswered(now, number),
        now ->
            Objects.equals(now.statusOrEmpty().release(), number)
                && IN_FORCE.contains(Conditions.ready(now).reason()));
  }

  private static boolean isAnswered(KclSource source, int number) {
    if (!String.valueOf(number).equals(source.annotation(Names.ROLLBACK_TO))) {
      throw new ViewException(
          "the rollback of "
              + source.key()
              + " is over already: its program or its spec has changed, or someone else ended it");
    }
    Rollback rollback = source.statusOrEmpty().releaseLog().rollback();
    return rollback != null && !rollback.automatic() && rollback.to() == number;
  }

  public static Request end(KclSource source) {
    Requests.requireNotSuspended(source);
    Rollback rollback = source.statusOrEmpty().releaseLog().rollback();
    if (rollback == null && source.annotation(Names.ROLLBACK_TO) == null) {
      throw new ViewException(source.key() + " is not rolled back");
    }
    ObjectNode patch = Requests.annotating(Names.ROLLBACK_TO, null);
    if (rollback != null && rollback.automatic()) {
      Requests.annotations(patch).put(Names.ROLLBACK_ENDED, String.valueOf(rollback.from()));
    }
    return Requests.reconciling(source, patch, RollbackRequests::followsAgain);
  }

  /** The request has done its work once the latest render is written, or is known to wait. */
  private static boolean followsAgain(KclSource source) {
    Releases releases = Releases.of(source.statusOrEmpty());
    return releases.rollback() == null
        && (!Conditions.isUnderWay(Conditions.ready(source))
            || releases.applied() == releases.inForce()
            || releases.wave() != Waves.ALL);
  }
}
