package dev.kiln.view.diff;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.claim.Directory;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.manifest.ApplyMode;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.plan.Releases;
import dev.kiln.operator.render.Taint;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.render.SecretInputs;
import dev.kiln.view.render.StoredRenders;
import dev.kiln.view.status.Conditions;
import dev.kiln.view.status.ObjectHealth;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one object of a source, and puts it beside what the release in force has for it. */
public final class ObjectReader {
  private final Connection connection;
  private final KclSource source;
  private final ObjectId id;
  private final List<String> notes = new ArrayList<>();

  private ObjectReader(Connection connection, KclSource source, ObjectId id) {
    this.connection = connection;
    this.source = source;
    this.id = id;
  }

  /**
   * Returns the object, or nothing if it is not the source's. Only its own source knows an object's
   * secrets, so no other can be read this way.
   *
   * @param inForce throws {@link ViewException} if the release cannot be had
   */
  public static Optional<ObjectView> read(
      Connection connection, KclSource source, ObjectId id, Supplier<TracedRelease> inForce) {
    return Directory.inventory(source).state(id) == null
            && Inventory.decode(source.statusOrEmpty().paused()).state(id) == null
        ? Optional.empty()
        : Optional.of(new ObjectReader(connection, source, id).read(inForce));
  }

  private ObjectView read(Supplier<TracedRelease> inForce) {
    TracedRelease release = release(inForce);
    Manifest manifest = release == null ? null : release.manifest(id).orElse(null);
    ObjectNode raw = live();
    JsonNode rendered = manifest == null ? MissingNode.getInstance() : manifest.object();
    JsonNode live =
        Objects.<JsonNode>requireNonNullElse(Preview.tidy(raw), MissingNode.getInstance());

    Releases releases = Releases.of(source.statusOrEmpty());
    boolean applied =
        release != null
            && isAsApplied(release)
            && manifest != null
            && raw != null
            && Directory.inventory(source).holds(id)
            && (releases.applied() == releases.inForce() || manifest.wave() < releases.wave());
    Redactor known = new StoredRenders(connection, source).secrets();
    Taint.Parts secret = Leaves.parts(Set.of());
    if (release != null) {
      known = known.with(release.redactor());
      secret = manifest == null ? secret : release.secrets(manifest, Json.object());
      describe(release, manifest);
    }
    Taint.Parts earlier = secret;
    if (release != null && manifest != null && !release.isTraced(manifest)) {
      earlier = Leaves.unlike(live, Json.object());
    } else if (mayHoldOtherSecrets(release, releases)) {
      earlier = writtenEarlier(live, rendered, raw);
    }
    List<FieldRow> fields =
        FieldRows.of(
            new ObjectMask(id, known, secret).masked(rendered, live, "rendered"),
            new ObjectMask(id, known, secret.and(earlier)).masked(live, rendered, "live"),
            raw == null ? MissingNode.getInstance() : raw,
            manifest == null ? List.of() : leftToOthers(manifest),
            applied);
    return new ObjectView(
        id,
        Objects.requireNonNull(ObjectHealth.read(connection, source, List.of(id)).get(id)),
        manifest == null ? "" : Objects.toString(manifest.origin(), ""),
        fields,
        notes);
  }

  private @Nullable TracedRelease release(Supplier<TracedRelease> inForce) {
    try {
      return inForce.get();
    } catch (ViewException e) {
      notes.add("the rendered object is not shown: " + e.getMessage());
      return null;
    }
  }

  private @Nullable ObjectNode live() {
    try {
      Destination cluster = connection.destinationOf(source);
      connection.bind(source, cluster);
      return cluster
          .discovery()
          .find(id)
          .flatMap(resource -> cluster.server().getIfServed(resource.path(id)))
          .orElse(null);
    } catch (FailureException | ApiException | ViewException e) {
      notes.add("the live object is not shown: " + e.getMessage());
      return null;
    }
  }

  private void describe(TracedRelease release, @Nullable Manifest manifest) {
    if (manifest == null) {
      notes.add("the release in force does not render this object");
    } else if (!release.isTraced(manifest)) {
      notes.add(
          "the release had inputs that may be secret, and does not render the same here, so all its values are masked");
    } else if (!isAsApplied(release)) {
      notes.add(
          "the stored release cannot be read, so this is a new render of its revision with today's spec, and drift is not marked");
    }
  }

  /** A new render is of the present spec, which only a source that is Ready has applied. */
  private boolean isAsApplied(TracedRelease release) {
    return release.isStored() || (Conditions.ready(source).holds() && !source.getSpec().suspend());
  }

  /** The live object may be from an earlier release, or from another source. */
  private boolean mayHoldOtherSecrets(@Nullable TracedRelease release, Releases releases) {
    return SecretInputs.exist(source.getSpec())
        || (release != null && release.hasSecretInputs())
        || !Directory.inventory(source).holds(id)
        || (releases.applied() != releases.inForce()
            && new StoredRenders(connection, source)
                .find(releases.applied())
                .map(render -> render.inputs().mayBeSecret())
                .orElse(false));
  }

  /** Returns the values that Kiln has written and does not render now, whose making is unknown. */
  private static Taint.Parts writtenEarlier(
      JsonNode live, JsonNode rendered, @Nullable JsonNode raw) {
    FieldOwners owners = FieldOwners.of(raw == null ? live : raw);
    return Leaves.parts(
        Leaves.unlike(live, rendered).pointers().stream()
            .filter(pointer -> !pointer.matches("/metadata/\\w+/kiln\\.dev~1.*"))
            .filter(pointer ->
                rendered.isMissingNode()
                    || owners.at(live, JsonPointer.compile(pointer)).includeKiln())
            .collect(Collectors.toSet()));
  }

  /**
   * Kiln creates some objects and never corrects them, and keeps the values that a chart generates.
   */
  private static List<String> leftToOthers(Manifest manifest) {
    return manifest.applyMode() == ApplyMode.ALWAYS
        ? Stream.concat(manifest.ignoredPaths().stream(), manifest.generated().stream()).toList()
        : List.of("");
  }
}
