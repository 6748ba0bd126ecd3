package dev.kiln.operator.render;

import dev.kiln.crds.KclSource;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The objects of a run, with the record of what it read. It keeps no tree and no login, and no
 * value that the run did not read, so it can stand for any program that its trace holds for.
 */
public final class Recording {
  private final Render objects;
  private final String namespace;
  private final @Nullable Trace trace;

  private Recording(Render objects, String namespace, @Nullable Trace trace) {
    this.objects = objects;
    this.namespace = namespace;
    this.trace = trace;
  }

  /** Runs a program. */
  public static Recording of(
      Renderer renderer, KclSource source, Program program, @Nullable Tree library, Limits limits) {
    var tracer = new Tracer(source, program);
    Render render = renderer.ownObjects(source, tracer.watched(), library, limits);
    return of(render, source, tracer);
  }

  static Recording of(Render render, KclSource source, Tracer tracer) {
    return new Recording(render, RunSettings.targetNamespace(source), tracer.trace().orElse(null));
  }

  /** Returns nothing if the run read more than could be noted. */
  public Optional<Trace> trace() {
    return Optional.ofNullable(trace);
  }

  /**
   * Returns the recording that a run of another program would give, if this one proves what that
   * is. The caller makes sure that the cluster's types are the same.
   */
  public Optional<Recording> replay(KclSource source, Program program) {
    if (trace == null || !trace.holdsFor(source, program)) {
      return Optional.empty();
    }
    Optional<Recording> found = movedTo(RunSettings.targetNamespace(source));
    try {
      found.ifPresent(moved -> OwnInputs.requireUntouched(source, moved.objects.manifests()));
    } catch (FailureException _) {
      return Optional.empty();
    }
    trace.options().forEach(program.witness()::optionRead);
    return found;
  }

  /** An object that names the new namespace itself could collide with one that is moved there. */
  private Optional<Recording> movedTo(String other) {
    if (other.equals(namespace)) {
      return Optional.of(this);
    } else if (objects.manifests().stream().anyMatch(one -> one.id().namespace().equals(other))) {
      return Optional.empty();
    }
    List<Manifest> manifests =
        objects.manifests().stream()
            .map(one -> one.id().namespace().equals(namespace) ? one.inNamespace(other) : one)
            .toList();
    Set<ObjectId> derived =
        objects.inputs().derivedSecrets().stream()
            .map(id -> id.namespace().equals(namespace) ? id.inNamespace(other) : id)
            .collect(Collectors.toUnmodifiableSet());
    Inputs inputs = objects.inputs();
    return Optional.of(
        new Recording(
            objects
                .with(manifests, "")
                .with(
                    new Inputs(
                        inputs.reads(), Map.of(), null, inputs.secrets(), derived, inputs.draw())),
            other,
            trace));
  }

  /** Returns the render of the program that was run, or that this was replayed for. */
  public Render render(Program program) {
    return objects.at(program);
  }
}
