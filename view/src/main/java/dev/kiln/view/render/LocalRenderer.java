package dev.kiln.view.render;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.render.Evaluation;
import dev.kiln.operator.render.Loader;
import dev.kiln.operator.render.Program;
import dev.kiln.operator.render.Remotes;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Renderer;
import dev.kiln.view.cluster.FluxAddress;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Renders a KclSource on the user's machine, with the operator's own code and sandbox.
 *
 * @param folder takes the place of {@code spec.source}, if it is given
 * @param revision the only one that will do, or null for the latest
 * @param strict whether the checker's warnings of mistakes are errors
 */
public record LocalRenderer(
    Workbench bench, @Nullable Tree folder, @Nullable String revision, boolean strict) {

  /** Returns a renderer of one revision, as the operator had it. */
  public static LocalRenderer at(Workbench bench, String revision) {
    return new LocalRenderer(bench, null, revision, false);
  }

  /**
   * Fetches a source's program and runs it.
   *
   * @throws FailureException if that fails. No message holds a value of a Secret.
   */
  public Rendered render(KclSource source, Surroundings around, @Nullable Tree types) {
    Loader loader = loader(source, around);
    Tree tree = Snapshot.of(Map.of());
    try {
      Program program = load(loader);
      tree = program.tree();
      var renderer = new Renderer(bench.engine(), strict);
      Evaluation run =
          Evaluation.of(renderer, source, program, types, Limits.DEFAULT, around.draws());
      Render render = run.render();
      return new Rendered(
          render,
          run.program(),
          Diagnostics.masked(render.warnings(), render.redactor(), tree),
          () -> renderer.taint(source, run.program(), render, types, Limits.DEFAULT));
    } catch (FailureException e) {
      Failure failure = e.failure();
      throw new Failure(
              failure.reason(),
              loader.redactor().redact(failure.message())
                  + FluxAddress.hint(source.getSpec(), failure),
              Diagnostics.masked(failure.diagnostics(), loader.redactor(), tree),
              failure.permanent())
          .exception();
    }
  }

  /** Returns the objects of a source that only matters beside another, or nothing if it fails. */
  public Optional<Render> tryRender(KclSource source, Surroundings around, Tree types) {
    try {
      return Optional.of(
          new Renderer(bench.engine())
              .render(source, load(loader(source, around)), types, Limits.DEFAULT));
    } catch (FailureException | ApiException e) {
      return Optional.empty();
    }
  }

  /** Fetches a source's program, and does not run it. */
  public Program load(KclSource source, Surroundings around) {
    return load(loader(source, around));
  }

  private Loader loader(KclSource source, Surroundings around) {
    Loader loader = bench.loader(source, around);
    if (folder != null) {
      loader.replaceSource(folder);
    }
    return revision == null ? loader : loader.pin(revision);
  }

  /** Only git and OCI keep earlier revisions. Any other source gives what it has now. */
  private Program load(Loader loader) {
    Program program = loader.load();
    if (revision != null
        && !Remotes.content(program.revision()).equals(Remotes.content(revision))) {
      throw Failure.permanent(
              Reason.SOURCE_UNAVAILABLE, "the source no longer has the revision " + revision)
          .exception();
    }
    return program;
  }
}
