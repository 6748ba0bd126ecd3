package dev.kiln.view.diff;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.kiln.view.diff.FieldRow.Mark;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Lays a rendered object and a live one side by side. Drift is told by who owns a field, and not by
 * its value alone, as the API server may spell a value in another way than the program does.
 */
final class FieldRows {
  private final List<FieldRow> rows = new ArrayList<>();
  private final List<String> ignored;
  private final boolean applied;

  /** A field on both sides. {@code raw} is the live one before it was masked. */
  private record Field(
      JsonNode rendered, JsonNode live, JsonNode raw, FieldOwners owners, JsonPointer at) {}

  private FieldRows(List<String> ignored, boolean applied) {
    this.ignored = ignored;
    this.applied = applied;
  }

  /**
   * Returns the rows of two masked objects, either of which may be missing.
   *
   * @param raw the live object as the server has it, which tells who owns what
   * @param ignored JSON pointers of the fields that are left to others
   * @param applied whether Kiln has applied this very rendered object, so that there can be drift
   */
  static List<FieldRow> of(
      JsonNode rendered, JsonNode live, JsonNode raw, List<String> ignored, boolean applied) {
    var walk = new FieldRows(ignored, applied);
    walk.children(new Field(rendered, live, raw, FieldOwners.of(raw), JsonPointer.empty()), 0);
    return walk.rows;
  }

  private void add(String label, Field field, int depth) {
    String pointer = field.rendered().isMissingNode() ? "" : field.at().toString();
    if (hasChildren(field)) {
      rows.add(new FieldRow(depth, label, pointer, null, null, Mark.NONE, List.of(), ""));
      children(field, depth + 1);
      return;
    }
    Mark mark = mark(field);
    List<FieldOwners.Manager> managers =
        field.live().isMissingNode() ? List.of() : field.owners().managers();
    rows.add(
        new FieldRow(
            depth,
            label,
            pointer,
            text(field.rendered()),
            text(field.live()),
            mark,
            managers.stream().map(FieldOwners.Manager::name).distinct().toList(),
            mark == Mark.NONE
                ? ""
                : managers.stream()
                    .map(FieldOwners.Manager::time)
                    .max(Comparator.naturalOrder())
                    .orElse("")));
  }

  private static boolean hasChildren(Field field) {
    JsonNode rendered = field.rendered();
    JsonNode live = field.live();
    return rendered.size() + live.size() > 0
        && (rendered.isMissingNode()
            || live.isMissingNode()
            || rendered.getNodeType() == live.getNodeType());
  }

  private void children(Field field, int depth) {
    if (field.rendered().isArray() || field.live().isArray()) {
      members(field, depth);
      return;
    }
    Set<String> keys = new TreeSet<>();
    field.rendered().fieldNames().forEachRemaining(keys::add);
    field.live().fieldNames().forEachRemaining(keys::add);
    for (String key : keys) {
      add(
          key,
          new Field(
              field.rendered().path(key),
              field.live().path(key),
              field.raw().path(key),
              field.owners().field(key),
              field.at().appendProperty(key)),
          depth);
    }
  }

  private void members(Field list, int depth) {
    Set<Integer> unpaired = new TreeSet<>(IntStream.range(0, list.live().size()).boxed().toList());
    for (int i = 0; i < list.rendered().size(); i++) {
      int partner = partner(list.rendered().get(i), i, list.live(), unpaired);
      unpaired.remove(partner);
      member(list, i, list.rendered().get(i), partner, depth);
    }
    unpaired.forEach(index -> member(list, index, MissingNode.getInstance(), index, depth));
  }

  /** Members go by name where they have one, and else by position. It is -1 if there is none. */
  private static int partner(JsonNode member, int index, JsonNode live, Set<Integer> unpaired) {
    return unpaired.stream()
        .filter(other ->
            member.has("name")
                ? member.get("name").equals(live.get(other).get("name"))
                : other == index)
        .findFirst()
        .orElse(-1);
  }

  private void member(Field list, int index, JsonNode rendered, int liveIndex, int depth) {
    JsonNode live = list.live().path(liveIndex);
    JsonNode raw = list.raw().path(liveIndex);
    String name = (rendered.isMissingNode() ? live : rendered).path("name").asText("");
    add(
        ("[" + index + "] " + name).strip(),
        new Field(rendered, live, raw, list.owners().member(raw), list.at().appendIndex(index)),
        depth);
  }

  private Mark mark(Field field) {
    boolean drifted =
        field.rendered().isMissingNode()
            ? field.owners().isStray()
            : !field.rendered().equals(field.live())
                && !field.owners().includeKiln()
                && !isVoid(field);
    if (!applied || !drifted) {
      return Mark.NONE;
    }
    String pointer = field.at() + "/";
    return ignored.stream().anyMatch(path -> pointer.startsWith(path + "/"))
        ? Mark.IGNORED
        : Mark.DRIFT;
  }

  /** The API server stores no null, and often no empty list or map. */
  private static boolean isVoid(Field field) {
    JsonNode rendered = field.rendered();
    return field.live().isMissingNode()
        && (rendered.isNull() || (rendered.isContainerNode() && rendered.isEmpty()));
  }

  private static @Nullable String text(JsonNode value) {
    if (value.isMissingNode()) {
      return null;
    }
    return value.isTextual() && !value.asText().isEmpty() ? value.asText() : value.toString();
  }
}
