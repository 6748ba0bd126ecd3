package dev.kiln.view.diff;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Taint;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.render.LocalRenderer;
import dev.kiln.view.render.Rendered;
import dev.kiln.view.render.StoredRenders;
import dev.kiln.view.render.Surroundings;
import dev.kiln.view.render.Workbench;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * The objects of a release, with what is known of their secrets.
 *
 * <p>A stored release knows the secret values that went in, but not what its program computed from
 * them. That is found by running the program again, and holds for each object that comes out the
 * same. Of any other object, every value may be secret.
 */
public final class TracedRelease {
  private final Render render;
  private final boolean stored;
  private final Map<ObjectId, Manifest> manifests;
  private final Map<ObjectId, Taint.Parts> traced = new HashMap<>();

  private TracedRelease(Render render, boolean stored, Supplier<Optional<Rendered>> again) {
    this.render = render;
    this.stored = stored;
    manifests = byId(render);
    if (!hasSecretInputs()) {
      manifests.keySet().forEach(id -> traced.put(id, Taint.NONE.of(id)));
      return;
    }
    again
        .get()
        .ifPresent(rendered -> {
          Taint taint = rendered.taint().get();
          byId(rendered.render())
              .forEach((id, manifest) -> {
                Manifest original = manifests.get(id);
                if (original != null && original.digest().equals(manifest.digest())) {
                  traced.put(id, taint.of(id));
                }
              });
        });
  }

  /**
   * Reads a stored release.
   *
   * @throws ViewException if it is not stored whole, or the user may not read it
   */
  static TracedRelease stored(
      Workbench bench, Connection connection, KclSource source, int number) {
    Render render = new StoredRenders(connection, source).read(number);
    return new TracedRelease(
        render,
        true,
        () -> {
          try {
            return Optional.of(renderAgain(bench, connection, source, number));
          } catch (ViewException _) {
            return Optional.empty();
          }
        });
  }

  /**
   * Returns the release in force: its stored copy, or else a new render of its revision.
   *
   * @throws ViewException if there is neither
   */
  public static TracedRelease inForce(Workbench bench, Connection connection, KclSource source) {
    int number = Releases.of(source.statusOrEmpty()).inForce();
    try {
      return stored(bench, connection, source, number);
    } catch (ViewException _) {
      Rendered rendered = renderAgain(bench, connection, source, number);
      return new TracedRelease(rendered.render(), false, () -> Optional.of(rendered));
    }
  }

  private static Rendered renderAgain(
      Workbench bench, Connection connection, KclSource source, int number) {
    String revision =
        new StoredRenders(connection, source)
            .revision(number)
            .orElseThrow(() -> new ViewException(source.key() + " has had no release"));
    try {
      return LocalRenderer.at(bench, revision)
          .render(source, Surroundings.of(source, connection), connection.typesFor(source));
    } catch (FailureException | ApiException e) {
      throw new ViewException(String.valueOf(e.getMessage()));
    }
  }

  private static Map<ObjectId, Manifest> byId(Render render) {
    Map<ObjectId, Manifest> all = new LinkedHashMap<>();
    render.manifests().forEach(manifest -> all.put(manifest.id(), manifest));
    return all;
  }

  /** Tells whether this is the operator's own copy, and no render of the present spec. */
  boolean isStored() {
    return stored;
  }

  boolean hasSecretInputs() {
    return render.inputs().mayBeSecret();
  }

  Redactor redactor() {
    return render.redactor();
  }

  Map<ObjectId, Manifest> manifests() {
    return manifests;
  }

  /** Only the cluster knows whether a custom kind has a namespace, so an id may lack it. */
  Optional<Manifest> manifest(ObjectId id) {
    return Optional.ofNullable(manifests.get(id))
        .or(() ->
            manifests.values().stream()
                .filter(each -> each.id().inNamespace("").equals(id))
                .findFirst());
  }

  boolean isTraced(Manifest manifest) {
    return traced.containsKey(manifest.id());
  }

  /** Returns the parts of an object that are secret, or may be. What a chart generates is, too. */
  Taint.Parts secrets(Manifest manifest, JsonNode harmless) {
    Taint.Parts known = traced.get(manifest.id());
    Taint.Parts generated = Leaves.parts(Set.copyOf(manifest.generated()));
    return generated.and(known != null ? known : Leaves.unlike(manifest.object(), harmless));
  }
}
