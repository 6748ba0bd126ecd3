package dev.kiln.operator.plan;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.sources.fetch.Digests;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Writes the plans that wait for approval. */
public final class Plans {
  private static final int MAX_CHANGES = 200;
  private static final int MAX_FIELDS = 10;

  private Plans() {}

  /**
   * Returns the plan of some steps and removals. Its id covers the objects, the deletions and the
   * last approval that was used, so no approval is good twice.
   */
  public static KclSourceStatus.Plan of(
      KclSource source,
      String revision,
      String digest,
      Collection<Step> steps,
      Collection<Removal> removals) {
    List<KclSourceStatus.Change> changes = new ArrayList<>();
    List<String> identity =
        new ArrayList<>(
            List.of(
                source.getMetadata().getUid(),
                digest,
                String.valueOf(source.statusOrEmpty().lastApprovedPlan())));
    for (Removal.Delete delete : Removal.only(Removal.Delete.class, removals)) {
      changes.add(change(Action.DELETE, delete.id(), List.of()));
      identity.add(delete.id().group() + "/" + delete.id());
    }
    Removal.only(Removal.Release.class, removals)
        .forEach(release -> changes.add(change(Action.RELEASE, release.id(), List.of())));
    for (Step step : steps) {
      if (step instanceof Step.Write write && !write.drift()) {
        changes.add(change(write.action(), step.target().id(), write.difference().fields()));
      } else if (step instanceof Step.Deferred deferred) {
        changes.add(change(deferred.action(), step.target().id(), List.of()));
      }
    }
    String summary =
        changes.stream()
            .collect(
                Collectors.groupingBy(
                    KclSourceStatus.Change::action, TreeMap::new, Collectors.counting()))
            .entrySet()
            .stream()
            .map(count -> count.getValue() + " to " + count.getKey().toLowerCase(Locale.ROOT))
            .collect(Collectors.joining(", "));
    return new KclSourceStatus.Plan(
        Digests.key(identity.toArray(String[]::new)).substring(0, 16),
        revision,
        summary,
        changes.subList(0, Math.min(changes.size(), MAX_CHANGES)));
  }

  private static KclSourceStatus.Change change(Action action, ObjectId id, List<String> fields) {
    return new KclSourceStatus.Change(
        action.text(), id.toString(), fields.subList(0, Math.min(fields.size(), MAX_FIELDS)));
  }
}
