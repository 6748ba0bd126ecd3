package dev.kiln.view.diff;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.render.Taint;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.cluster.ViewException;
import dev.kiln.view.render.Workbench;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the difference between two stored releases of a source. */
public final class ReleaseDiff {
  private ReleaseDiff() {}

  public static Diff of(
      Workbench bench, Connection connection, KclSource source, int from, int to) {
    try {
      return of(
          TracedRelease.stored(bench, connection, source, from),
          TracedRelease.stored(bench, connection, source, to));
    } catch (ViewException e) {
      return Diff.unknown(e.getMessage());
    }
  }

  static Diff of(TracedRelease from, TracedRelease to) {
    Set<ObjectId> ids = new LinkedHashSet<>(to.manifests().keySet());
    ids.addAll(from.manifests().keySet());
    Redactor redactor = from.redactor().with(to.redactor());
    List<ObjectChange> changes = new ArrayList<>();
    boolean untraced = false;
    for (ObjectId id : ids) {
      Side before = new Side(from, from.manifest(id).orElse(null));
      Side after = new Side(to, to.manifest(id).orElse(null));
      if (!before.digest().equals(after.digest())) {
        untraced |= !before.isTraced() || !after.isTraced();
        Action action =
            before.manifest() == null
                ? Action.CREATE
                : after.manifest() == null ? Action.DELETE : Action.UPDATE;
        changes.add(
            new ObjectDiff(redactor, after.taint(id, before), before.taint(id, after))
                .change(
                    new Preview.Entry(id, action, "", before.object(), after.object(), null),
                    to.manifests()));
      }
    }
    return new Diff(
        changes,
        List.of(),
        untraced
            ? List.of(
                "a release had inputs that may be secret, and does not render the same here, so more of its values are masked")
            : List.of(),
        List.of(),
        !changes.isEmpty());
  }

  /** One object in one release, which may lack it. */
  private record Side(TracedRelease release, @Nullable Manifest manifest) {
    String digest() {
      return manifest == null ? "" : manifest.digest();
    }

    boolean isTraced() {
      return manifest == null || release.isTraced(manifest);
    }

    /** What a chart generates differs in each render, and is never written over. */
    @Nullable ObjectNode object() {
      if (manifest == null) {
        return null;
      }
      ObjectNode object = manifest.object();
      manifest
          .generated()
          .forEach(pointer -> Json.set(object, pointer, TextNode.valueOf(Redactor.MASK)));
      return object;
    }

    /** A value that the other side has too, and is known to be free to show, is no secret. */
    Taint taint(ObjectId id, Side other) {
      ObjectNode harmless = other.isTraced() ? other.object() : null;
      return manifest == null
          ? Taint.NONE
          : new Taint(
              Map.of(id, release.secrets(manifest, harmless == null ? Json.object() : harmless)),
              true);
    }
  }
}
