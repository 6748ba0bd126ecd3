package dev.kiln.view.diff;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.plan.Action;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.render.LocalRenderer;
import dev.kiln.view.render.Workbench;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Gives the changes of a source that have yet to be applied. Nothing that fails here is thrown. */
public record PlanDiff(Workbench bench, Connection connection, KclSource source) {
  /** A status lists no more changes than this. */
  private static final int MOST_LISTED = 200;

  /** Returns what the latest revision would change. */
  public Diff ofLatest() {
    return diff(new LocalRenderer(bench, null, null, false));
  }

  /**
   * Returns the changes of a plan. The operator's list decides which there are, and a render of the
   * plan's revision adds their values.
   */
  public Diff of(KclSourceStatus.Plan plan) {
    Diff rendered =
        Objects.equals(
                source.getMetadata().getGeneration(), source.statusOrEmpty().observedGeneration())
            ? diff(LocalRenderer.at(bench, plan.revision()))
            : Diff.unknown("the spec has changed since the plan was made");
    Map<String, ObjectChange> details = new LinkedHashMap<>();
    rendered
        .changes()
        .forEach(change -> details.put(change.action() + " " + change.name(), change));
    List<ObjectChange> changes = new ArrayList<>();
    for (ObjectChange listed : listed(plan).changes()) {
      changes.add(
          Objects.requireNonNullElse(
              details.remove(listed.action() + " " + listed.name()), listed));
    }
    List<String> warnings = new ArrayList<>(rendered.warnings());
    if (plan.changes().size() >= MOST_LISTED) {
      changes.addAll(details.values());
      warnings.add(
          "the operator lists only the first "
              + MOST_LISTED
              + " changes of a plan, and any others here are as your own render has them");
    }
    return new Diff(changes, List.of(), warnings, rendered.failures(), true);
  }

  /** Returns the changes of a plan as the status has them, without values. */
  public static Diff listed(KclSourceStatus.Plan plan) {
    List<ObjectChange> changes =
        plan.changes().stream()
            .map(change ->
                new ObjectChange(
                    change.object(),
                    change.action(),
                    "",
                    !change.action().equals(Action.CREATE.text()),
                    !change.action().equals(Action.DELETE.text()),
                    new ObjectChange.Fields(change.fields())))
            .toList();
    return new Diff(changes, List.of(), List.of(), List.of(), true);
  }

  private Diff diff(LocalRenderer renderer) {
    try {
      return new SourceDiff(renderer, connection, Overlay.NONE).of(source, source);
    } catch (FailureException e) {
      return Diff.unknown("the program does not render here: " + e.failure().message());
    } catch (ApiException | ViewException e) {
      return Diff.unknown(String.valueOf(e.getMessage()));
    }
  }
}
