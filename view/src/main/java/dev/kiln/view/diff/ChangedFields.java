package dev.kiln.view.diff;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Field;
import dev.kiln.operator.manifest.FieldPlaces;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the lines of a program that give the changed fields of an object their new values. */
public final class ChangedFields {
  private static final int MOST = 20;

  /** A changed field, and the line that sets it. */
  public record Line(String path, String file, int number) {
    /** Returns a comment for the end of a diff, such as {@code # spec.replicas: main.k:12}. */
    public String comment() {
      return "# " + path + ": " + file + ":" + number;
    }
  }

  private final Object before;
  private final Object after;
  private final Object rendered;
  private final FieldPlaces places;
  private final List<Line> lines = new ArrayList<>();

  private ChangedFields(Manifest manifest, ObjectNode before, ObjectNode after) {
    this.before = Json.plain(before);
    this.after = Json.plain(after);
    rendered = Json.plain(manifest.object());
    places = new FieldPlaces(manifest);
  }

  /**
   * Returns the lines of the first fields that change. An object that is new or goes has none.
   *
   * @param keys finds the keys that are secret
   */
  public static List<Line> of(
      Map<ObjectId, Manifest> manifests,
      ObjectId id,
      @Nullable ObjectNode before,
      @Nullable ObjectNode after,
      Redactor keys) {
    if (before == null || after == null) {
      return List.of();
    }
    // Only the cluster knows whether a custom kind has a namespace, so the id may lack it.
    Optional<Manifest> manifest =
        Optional.ofNullable(manifests.get(id))
            .or(() ->
                manifests.values().stream()
                    .filter(each -> each.id().inNamespace("").equals(id))
                    .findFirst());
    if (manifest.isEmpty()) {
      return List.of();
    }
    var changed = new ChangedFields(manifest.get(), before, after);
    changed.compare(Field.root(changed.after));
    return changed.lines.stream()
        .map(line ->
            new Line(keys.withoutValues(line.path), keys.withoutValues(line.file), line.number))
        .toList();
  }

  private void compare(Field field) {
    Object old = field.counterpart(after, before).map(Field::value).orElse(null);
    Object value = field.value();
    if (lines.size() == MOST || Objects.equals(old, value)) {
      return;
    }
    boolean isNewItem = old == null && field.steps().getLast() instanceof Integer;
    if (value instanceof Map<?, ?> map && !map.isEmpty() && !isNewItem) {
      map.keySet().forEach(key -> field.child(key).ifPresent(this::compare));
    } else if (value instanceof List<?> list && !list.isEmpty() && list.getFirst() instanceof Map) {
      for (int i = 0; i < list.size(); i++) {
        field.child(i).ifPresent(this::compare);
      }
    } else {
      field
          .counterpart(after, rendered)
          .flatMap(own -> places.of(own.steps()))
          .ifPresent(place -> lines.add(new Line(field.path(), place.file(), place.line())));
    }
  }
}
