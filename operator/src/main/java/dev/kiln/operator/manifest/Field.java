package dev.kiln.operator.manifest;

import com.fasterxml.jackson.core.JsonPointer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A place in a tree of maps and lists.
 *
 * @param steps the keys, and the {@code Integer} positions, that lead there from the root
 * @param value what is there
 */
public record Field(List<Object> steps, @Nullable Object value) {
  private static final Pattern PLAIN_KEY = Pattern.compile("[\\p{L}\\p{N}_-]+");

  public Field {
    steps = List.copyOf(steps);
  }

  public static Field root(@Nullable Object tree) {
    return new Field(List.of(), tree);
  }

  /** Returns the entry or the item of this value, if it has that one. */
  public Optional<Field> child(Object step) {
    List<Object> longer = new ArrayList<>(steps);
    longer.add(step);
    if (value instanceof Map<?, ?> map && map.containsKey(step)) {
      return Optional.of(new Field(longer, map.get(step)));
    }
    return value instanceof List<?> list && step instanceof Integer at && at < list.size()
        ? Optional.of(new Field(longer, list.get(at)))
        : Optional.empty();
  }

  /**
   * Returns the field of another tree that stands for this one. An item that has a name goes by it,
   * since a cluster may have put others before it.
   *
   * @param own the root of this field's tree
   */
  public Optional<Field> counterpart(@Nullable Object own, @Nullable Object other) {
    Field here = root(own);
    Optional<Field> there = Optional.of(root(other));
    for (Object step : steps) {
      here = here.child(step).orElseThrow();
      Object name = step instanceof Integer ? nameOf(here.value) : null;
      there = there.flatMap(holder -> name == null ? holder.child(step) : holder.named(name, step));
    }
    return there;
  }

  /** Names may repeat, as in {@code volumeMounts}, so the same position is tried first. */
  private Optional<Field> named(Object name, Object position) {
    List<?> items = value instanceof List<?> list ? list : List.of();
    return child(position)
        .filter(item -> Objects.equals(name, nameOf(item.value)))
        .or(() ->
            IntStream.range(0, items.size())
                .filter(i -> Objects.equals(name, nameOf(items.get(i))))
                .boxed()
                .findFirst()
                .flatMap(this::child));
  }

  static @Nullable Object nameOf(@Nullable Object item) {
    return item instanceof Map<?, ?> map ? map.get("name") : null;
  }

  public JsonPointer pointer() {
    JsonPointer pointer = JsonPointer.empty();
    for (Object step : steps) {
      pointer = pointer.appendProperty(step.toString());
    }
    return pointer;
  }

  /** Returns a path that {@link FieldSearch} follows to this field. */
  public String path() {
    var path = new StringBuilder();
    for (Object step : steps) {
      if (step instanceof String key && PLAIN_KEY.matcher(key).matches()) {
        path.append(path.isEmpty() ? "" : ".").append(key);
      } else if (step instanceof String key) {
        path.append("[\"").append(key.replace("\\", "\\\\").replace("\"", "\\\"")).append("\"]");
      } else {
        path.append('[').append(step).append(']');
      }
    }
    return path.toString();
  }
}
