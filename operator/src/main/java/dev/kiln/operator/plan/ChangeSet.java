package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that is decided about a source at one moment. An apply, an approval and a diff share it.
 *
 * @param changes everything that differs, whether it is done now, later or only once approved
 * @param failures what stops the revision
 * @param next what to do now
 * @param ledger is stored before any change is made
 * @param applied whether every object that may be written is as desired
 * @param failed whether the release has begun, and has failed before it was ever Ready
 * @param drift null if there is nothing to say
 * @param paused the objects that are left as they are, whatever the program says
 */
public record ChangeSet(
    List<Change> changes,
    List<Failure> failures,
    Next next,
    Ledger ledger,
    boolean applied,
    boolean failed,
    @Nullable DriftReport drift,
    List<ObjectId> paused,
    Waits waits) {

  /** The next step. After any but {@link Stop}, the planner decides again. */
  public sealed interface Next {}

  /** Make these changes, a stage at a time. */
  public record Act(List<List<Change>> stages) implements Next {}

  /** Check the objects of the wave that the ledger has just reached. */
  public record CheckWave() implements Next {}

  /** Find the health of these objects. */
  public record ReadHealth(List<Target> targets) implements Next {}

  /** Find what the deletion of these objects would take along. */
  public record ReadDependents(List<Change> deletions) implements Next {}

  /** Nothing more can be done now. */
  public record Stop(Outcome outcome) implements Next {}
}
