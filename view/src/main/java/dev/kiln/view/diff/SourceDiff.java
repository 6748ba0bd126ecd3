package dev.kiln.view.diff;

import dev.kiln.crds.KclSource;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Taint;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.render.LocalRenderer;
import dev.kiln.view.render.Rendered;
import dev.kiln.view.render.SecretInputs;
import dev.kiln.view.render.Surroundings;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what applying a source's render would change in its cluster. */
public final class SourceDiff {
  private final LocalRenderer renderer;
  private final Connection connection;
  private final Overlay overlay;

  public SourceDiff(LocalRenderer renderer, Connection connection, Overlay overlay) {
    this.renderer = renderer;
    this.connection = connection;
    this.overlay = overlay;
  }

  /**
   * Renders a source, and compares the result with its cluster.
   *
   * @param live the source as the cluster has it, which may be the same instance
   * @throws FailureException if it does not render
   */
  @SuppressWarnings("ReferenceEquality")
  public Diff of(KclSource source, @Nullable KclSource live) {
    Surroundings inCluster = Surroundings.of(source, connection);
    Surroundings around = overlay.over(source, inCluster);
    if (live != null) {
      source.setStatus(live.getStatus());
      source.getMetadata().setUid(live.getMetadata().getUid());
    }
    Destination destination = connection.destinationOf(source, around.references());
    connection.bind(source, destination);
    Tree types = connection.types(destination);
    Rendered rendered = renderer.render(source, around, types);
    Redactor redactor = rendered.render().redactor();
    if (live != null && live != source) {
      // The live objects may hold secrets that the overlay no longer names.
      redactor = redactor.with(SecretInputs.read(renderer.bench(), live, inCluster));
    }
    List<String> warnings = new ArrayList<>();
    Preview preview =
        Preview.of(
            connection.server(),
            destination,
            source,
            rendered.render(),
            others(source, types, warnings),
            Instant.now());
    Optional<Taint> applied =
        live == null || preview.entries().isEmpty()
            ? Optional.of(Taint.NONE)
            : appliedTaint(live, inCluster, types);
    Taint taint = rendered.taint().get();
    if (!taint.traced() && !preview.entries().isEmpty()) {
      warnings.add(
          source.key()
              + " does not render with other values for its Secrets, so all its values are masked");
    }
    Rotation rotation =
        applied.isEmpty()
            ? Rotation.UNKNOWN
            : live == null ? Rotation.NONE : Rotation.of(live, inCluster.references());
    List<Preview.Entry> shown = preview.entries().stream().map(rotation::hide).toList();
    if (!shown.equals(preview.entries())) {
      warnings.add(
          (applied.isEmpty()
                  ? "the revision that %s last applied does not render here, so its objects' earlier texts are masked"
                  : "a Secret of %s may have changed since its objects were applied, so their earlier texts are masked")
              .formatted(source.key()));
    }
    var diff = new ObjectDiff(redactor.with(preview.secrets()), taint, applied.orElse(Taint.NONE));
    Map<ObjectId, Manifest> manifests = rendered.render().byId();
    return new Diff(
        shown.stream().map(entry -> diff.change(entry, manifests)).toList(),
        rendered.warnings(),
        warnings,
        preview.failures().stream()
            .map(failure -> failure.saying(taint.everywhere().redact(failure.message())))
            .toList(),
        preview.entries().stream()
            .anyMatch(
                entry -> entry.action() != null || !Objects.equals(entry.before(), entry.after())));
  }

  private SameEdit others(KclSource source, Tree types, List<String> warnings) {
    // A revision is one of this source's own ref, and the others may follow another.
    var latest = new LocalRenderer(renderer.bench(), renderer.folder(), null, false);
    return new SameEdit(
        source,
        () ->
            Stream.concat(overlay.sources().stream(), connection.siblings(source).stream())
                .filter(other ->
                    Objects.equals(other.getSpec().kubeConfig(), source.getSpec().kubeConfig()))
                .toList(),
        other -> {
          Optional<Render> render =
              latest.tryRender(
                  other, overlay.over(other, Surroundings.of(other, connection)), types);
          if (render.isEmpty()) {
            warnings.add(
                other.key() + " does not render here, so moves from or to it are not shown");
          }
          return render;
        });
  }

  /**
   * Returns what the revision that a source last applied made of its secrets, or nothing if that
   * revision cannot be rendered again.
   */
  private Optional<Taint> appliedTaint(KclSource live, Surroundings around, Tree types) {
    String applied = live.statusOrEmpty().lastAppliedRevision();
    if (applied == null || !SecretInputs.exist(live.getSpec())) {
      return Optional.of(Taint.NONE);
    }
    try {
      return Optional.of(
          LocalRenderer.at(renderer.bench(), applied).render(live, around, types).taint().get());
    } catch (FailureException | ApiException e) {
      return Optional.empty();
    }
  }
}
