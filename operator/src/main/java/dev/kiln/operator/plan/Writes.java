package dev.kiln.operator.plan;

import dev.kiln.operator.health.Health;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What each rendered object needs.
 *
 * @param ready the changes that have passed a dry run
 * @param deferred those that cannot be checked until others are made, each with the most it may do
 * @param failures what keeps the revision from being written
 * @param delays why some objects cannot be written yet, though the rest can
 * @param conflicts the owner of each object that another source has
 * @param left the drift that is not corrected
 * @param uncorrectable why some of that drift cannot be
 * @param states the inventory's entries once the revision may be written
 * @param removedJobs whether each Job that has finished and was removed had failed
 * @param goneRuns the health of each object that has had its run for this release, and is gone
 */
record Writes(
    List<Change> ready,
    List<Change> deferred,
    List<Failure> failures,
    List<String> delays,
    Map<ObjectId, String> conflicts,
    List<Change> left,
    List<Failure> uncorrectable,
    List<ObjectId> paused,
    Map<ObjectId, Inventory.State> states,
    Map<ObjectId, Long> stamps,
    Map<ObjectId, Boolean> removedJobs,
    Map<ObjectId, Health> goneRuns,
    Waits waits) {

  /** Returns the changes that the revision makes, as opposed to corrections of drift. */
  List<Change> ofRevision() {
    return Stream.concat(ready.stream(), deferred.stream())
        .filter(change -> !change.drift())
        .toList();
  }

  /**
   * Returns what can be written now. While some changes are deferred, that is only what they need.
   */
  List<Change> possible() {
    if (deferred.isEmpty()) {
      return ready;
    }
    Set<ObjectId> needed = new HashSet<>();
    deferred.forEach(
        change -> needed.addAll(Stages.prerequisites(Objects.requireNonNull(change.target()))));
    return ready.stream().filter(change -> needed.contains(change.id())).toList();
  }
}
