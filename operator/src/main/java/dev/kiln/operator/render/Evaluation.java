package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.sources.fetch.Digests;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A render, with what it was made from.
 *
 * @param program as it ran, with the draw that gave the render
 * @param trace null if the run read more than could be noted
 */
public record Evaluation(Render render, Program program, @Nullable Trace trace) {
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
    var tracer = new Tracer(source, program);
    Render render = renderer.render(source, tracer.watched(), library, limits);
    Draw draw = tracer.draw().orElse(null);
    Draw kept = draw == null ? null : earlier.find(draw.basis()).orElse(null);
    if (kept != null) {
      return of(renderer, source, program.with(kept), library, limits, Draws.NONE);
    }
    Values values = program.values();
    var inputs =
        new Inputs(
            tracer.reads(),
            values.arguments(),
            values.lookups().isEmpty()
                ? null
                : new ReleaseLog.Causes(
                    values.lookupsDigest(), program.digest(), specDigest(source.getSpec())),
            Stream.concat(values.lookedUpSecrets().stream(), render.inputs().secrets().stream())
                .distinct()
                .toList(),
            derivedSecrets(renderer, source, program, render, library, limits),
            draw);
    return new Evaluation(render.with(inputs), program, tracer.trace().orElse(null));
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

  /** A Secret's value is followed through any computation, and other values are searched for. */
  private static Set<ObjectId> derivedSecrets(
      Renderer renderer,
      KclSource source,
      Program program,
      Render render,
      @Nullable Tree library,
      Limits limits) {
    List<Manifest> secrets =
        render.manifests().stream().filter(manifest -> manifest.id().isSecret()).toList();
    if (secrets.isEmpty() || source.getSpec().releaseLimit() == 0) {
      return Set.of();
    }
    // What is decrypted comes from the source, and goes back with it.
    Taint taint = renderer.taintByCluster(source, program, render, library, limits);
    Redactor plain = Redactor.NONE.with(program.values().plainTexts());
    return secrets.stream()
        .filter(secret ->
            taint.of(secret.id()).pointers().stream()
                    .anyMatch(pointer -> pointer.startsWith("/data/"))
                || Redactor.valuesOf(secret.object()).stream().anyMatch(plain::findsIn))
        .map(Manifest::id)
        .collect(Collectors.toUnmodifiableSet());
  }
}
