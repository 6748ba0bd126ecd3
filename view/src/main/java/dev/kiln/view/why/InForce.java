package dev.kiln.view.why;

import dev.kiln.crds.KclSource;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.render.Draw;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Renderer;
import dev.kiln.operator.render.Taint;
import dev.kiln.operator.render.TracedRun;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.render.LocalRenderer;
import dev.kiln.view.render.Rendered;
import dev.kiln.view.render.StoredRenders;
import dev.kiln.view.render.Surroundings;
import dev.kiln.view.render.Workbench;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The revision that a KclSource has in force. Nothing in it is masked.
 *
 * @param render its stored release if the user can read that, or else the same as {@code again}
 * @param again its program's run on this machine, or null if that could not be had
 * @param caveat what a reader of any answer must know, or empty
 */
record InForce(Render render, String revision, @Nullable Rerun again, String caveat) {
  /** A run that may differ from the operator's, if the spec or the inputs have changed since. */
  record Rerun(Render render, Taint taint, TracedRun traced) {}

  /**
   * Reads the release and runs its program.
   *
   * @throws FailureException if neither can be done
   */
  static InForce of(Workbench bench, Connection connection, KclSource source, Tree types) {
    var releases = new StoredRenders(connection, source);
    int release = Objects.requireNonNullElse(source.statusOrEmpty().release(), 0);
    String revision = releases.revision(release).orElse(null);
    Optional<Render> stored = releases.find(release);
    Surroundings around = Surroundings.of(source, connection);
    Draw draw = stored.map(each -> each.inputs().draw()).orElse(null);
    if (draw != null) {
      around = new Surroundings(around.references(), around.lookups(), _ -> Optional.of(draw));
    }
    Rendered rendered;
    try {
      rendered = new LocalRenderer(bench, null, revision, false).render(source, around, types);
    } catch (FailureException | ApiException e) {
      Render kept = stored.orElseThrow(() -> e);
      return new InForce(
          kept,
          kept.revision(),
          null,
          "Its program does not run here, so only the stored release is shown: "
              + (e instanceof FailureException failed
                  ? failed.failure().message()
                  : e.getMessage()));
    }
    Rerun again =
        new Renderer(bench.engine())
            .traced(source, rendered.program(), types, Limits.DEFAULT)
            .map(traced -> new Rerun(rendered.render(), rendered.taint().get(), traced))
            .orElse(null);
    String caveat =
        again == null
            ? "The program is too large to trace, so only the line that won is shown."
            : revision == null ? "No revision is in force yet, so this is about the latest." : "";
    return new InForce(
        stored.orElse(rendered.render()),
        revision != null ? revision : rendered.render().revision(),
        again,
        caveat);
  }
}
