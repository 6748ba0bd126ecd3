package dev.kiln.view.diff;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.FieldSets;
import dev.kiln.operator.manifest.ManagedFields;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The managers of one field of a live object. It is carried down the object, field by field.
 *
 * @param sets the part of each manager's {@code fieldsV1} that is about the field
 * @param strays the same for the fields that were added by hand, which Kiln would remove
 */
record FieldOwners(List<Share> sets, List<Share> strays) {
  private record Share(Manager manager, JsonNode fields) {}

  /**
   * Who has set a field.
   *
   * @param time when that manager last changed the object, or empty
   */
  record Manager(String name, String time) {}

  static FieldOwners of(JsonNode live) {
    return new FieldOwners(
        live.at("/metadata/managedFields")
            .valueStream()
            .map(entry ->
                new Share(
                    new Manager(entry.path("manager").asText(), entry.path("time").asText("")),
                    entry.path("fieldsV1")))
            .toList(),
        Stream.of(ManagedFields.of(live).strays())
            .filter(strays -> !strays.isEmpty())
            .map(strays -> new Share(new Manager("", ""), strays))
            .toList());
  }

  FieldOwners field(String name) {
    return below(fields -> fields.path("f:" + name));
  }

  FieldOwners member(JsonNode member) {
    return below(fields ->
        fields
            .propertyStream()
            .filter(each -> FieldSets.selects(each.getKey(), member))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(MissingNode.getInstance()));
  }

  /** Returns the owners of a field of the value that these own. */
  FieldOwners at(JsonNode value, JsonPointer pointer) {
    if (pointer.matches()) {
      return this;
    }
    JsonNode child =
        value.isArray()
            ? value.path(pointer.getMatchingIndex())
            : value.path(pointer.getMatchingProperty());
    return (value.isArray() ? member(child) : field(pointer.getMatchingProperty()))
        .at(child, pointer.tail());
  }

  private FieldOwners below(UnaryOperator<JsonNode> step) {
    return new FieldOwners(below(sets, step), below(strays, step));
  }

  /** An empty set owns a list or a map as a whole, unless another manager has the very field. */
  private static List<Share> below(List<Share> shares, UnaryOperator<JsonNode> step) {
    List<Share> exact =
        shares.stream()
            .map(share -> new Share(share.manager(), step.apply(share.fields())))
            .filter(share -> !share.fields().isMissingNode())
            .toList();
    return exact.isEmpty()
        ? shares.stream().filter(share -> share.fields().isEmpty()).toList()
        : exact;
  }

  List<Manager> managers() {
    return sets.stream().map(Share::manager).distinct().toList();
  }

  boolean includeKiln() {
    return sets.stream().anyMatch(share -> share.manager().name().equals(Names.FIELD_MANAGER));
  }

  boolean isStray() {
    return !strays.isEmpty();
  }
}
