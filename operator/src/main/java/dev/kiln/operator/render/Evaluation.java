package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.sources.fetch.Digests;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A render, with what it was made from.
 *
 * @param program as it ran, with the draw that gave the render
 */
public record Evaluation(Render render, Program program, Recording recording) {
  /** The draws of a source's earlier renders. */
  @FunctionalInterface
  public interface Draws {
    Draws NONE = _ -> Optional.empty();

    /** Returns the one of a basis. */
    Optional<Draw> find(String basis);
  }

  /**
   * Renders a program. One that uses the clock or random ids gets those of an earlier render, if it
   * reads the same files and options as that did.
   */
  public static Evaluation of(
      Renderer renderer,
      KclSource source,
      Program program,
      @Nullable Tree library,
      Limits limits,
      Draws earlier) {
    return of(renderer, source, program, library, limits, earlier, _ -> {});
  }

  /** Does the same, and hands over the trace of a run that is sure to fail again. */
  public static Evaluation of(
      Renderer renderer,
      KclSource source,
      Program program,
      @Nullable Tree library,
      Limits limits,
      Draws earlier,
      Consumer<Trace> failed) {
    var tracer = new Tracer(source, program);
    Program watched = tracer.watched();
    Render render;
    try {
      render = renderer.ownObjects(source, watched, library, limits);
    } catch (FailureException e) {
      tracer.traceOfFailure().ifPresent(failed);
      throw e;
    }
    Draw draw = tracer.draw().orElse(null);
    Draw kept = draw == null ? null : earlier.find(draw.basis()).orElse(null);
    if (kept != null) {
      return of(renderer, source, program.with(kept), library, limits, Draws.NONE);
    }
    // A release records what the real run read. The trace also has what the runs on decoys did.
    Reads reads = tracer.reads();
    Set<ObjectId> tainted = taintedSecrets(renderer, source, watched, render, library, limits);
    var own = new Inputs(reads, Map.of(), null, render.inputs().secrets(), tainted, draw);
    return of(Recording.of(render.with(own), source, tracer), source, program);
  }

  /** Takes the recording of a program, which another program's run may have made. */
  public static Evaluation of(Recording recording, KclSource source, Program program) {
    Render render = recording.render(program);
    Inputs own = render.inputs();
    Values values = program.values();
    var inputs =
        new Inputs(
            own.reads(),
            values.arguments(),
            values.lookups().isEmpty()
                ? null
                : new ReleaseLog.Causes(
                    values.lookupsDigest(), program.digest(), specDigest(source.getSpec())),
            Stream.concat(values.lookedUpSecrets().stream(), own.secrets().stream())
                .distinct()
                .toList(),
            derivedSecrets(source, values, render),
            own.draw());
    return new Evaluation(render.with(inputs), program, recording);
  }

  /** Leaves out the fields that have no say in which objects are rendered. */
  private static String specDigest(KclSourceSpec spec) {
    ObjectNode fields = Json.MAPPER.valueToTree(spec);
    return Digests.key(
        Json.canonical(
            fields.retain(
                "path",
                "files",
                "module",
                "settings",
                "overrides",
                "selectors",
                "mounts",
                "modulePaths",
                "arguments",
                "argumentsFrom",
                "lookups",
                "targetNamespace")));
  }

  /** Returns the rendered Secrets that a stored release has to tell from those that stay live. */
  private static List<Manifest> storedSecrets(KclSource source, Render render) {
    return source.getSpec().releaseLimit() == 0
        ? List.of()
        : render.manifests().stream().filter(manifest -> manifest.id().isSecret()).toList();
  }

  /** Follows the values of the cluster's Secrets through any computation. */
  private static Set<ObjectId> taintedSecrets(
      Renderer renderer,
      KclSource source,
      Program program,
      Render render,
      @Nullable Tree library,
      Limits limits) {
    List<Manifest> secrets = storedSecrets(source, render);
    if (secrets.isEmpty()) {
      return Set.of();
    }
    // What is decrypted comes from the source, and goes back with it.
    Taint taint = renderer.taintByCluster(source, program, render, library, limits);
    return secrets.stream()
        .map(Manifest::id)
        .filter(id ->
            taint.of(id).pointers().stream().anyMatch(pointer -> pointer.startsWith("/data/")))
        .collect(Collectors.toUnmodifiableSet());
  }

  /** Adds the Secrets in which a search finds another value of the cluster. */
  private static Set<ObjectId> derivedSecrets(KclSource source, Values values, Render render) {
    List<Manifest> secrets = storedSecrets(source, render);
    Redactor plain = secrets.isEmpty() ? Redactor.NONE : Redactor.NONE.with(values.plainTexts());
    return secrets.stream()
        .filter(secret ->
            render.inputs().derivedSecrets().contains(secret.id())
                || Redactor.valuesOf(secret.object()).stream().anyMatch(plain::findsIn))
        .map(Manifest::id)
        .collect(Collectors.toUnmodifiableSet());
  }
}
