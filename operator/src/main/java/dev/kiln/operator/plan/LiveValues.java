package dev.kiln.operator.plan;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Finds the values that a live object has for the fields that a chart generates. */
final class LiveValues {
  private LiveValues() {}

  /**
   * Puts them into a rendered object. A field that the live object lacks stays as it is rendered.
   */
  static void keep(ObjectNode object, Manifest manifest, JsonNode live) {
    places(manifest, live)
        .forEach((rendered, found) -> Json.set(object, rendered, live.at(found).deepCopy()));
  }

  /** A render knows only the values that it drew, and not those that stand in their place. */
  static List<String> secrets(Manifest manifest, JsonNode live, Redactor rendered) {
    if (manifest.id().isSecret() && !manifest.generated().isEmpty()) {
      return Redactor.valuesOf(live);
    }
    return places(manifest, live).entrySet().stream()
        .filter(place -> rendered.findsIn(manifest.object().at(place.getKey()).asText()))
        .map(place -> live.at(place.getValue()).asText())
        .toList();
  }

  /** Returns where the live object has each generated field, by its pointer in the rendered one. */
  static Map<String, String> places(Manifest manifest, JsonNode live) {
    Map<String, String> places = new LinkedHashMap<>();
    JsonNode object = manifest.generated().isEmpty() ? Json.object() : manifest.object();
    for (String pointer : manifest.generated()) {
      JsonNode ours = object;
      JsonNode theirs = live;
      JsonPointer found = JsonPointer.empty();
      for (JsonPointer rest = JsonPointer.compile(pointer);
          !rest.matches() && !theirs.isMissingNode();
          rest = rest.tail()) {
        if (ours.isArray()) {
          int index = counterpart(ours, rest.getMatchingIndex(), theirs, rest.tail());
          ours = ours.path(rest.getMatchingIndex());
          theirs = theirs.path(index);
          found = found.appendIndex(Math.max(0, index));
        } else {
          ours = ours.path(rest.getMatchingProperty());
          theirs = theirs.path(rest.getMatchingProperty());
          found = found.appendProperty(rest.getMatchingProperty());
        }
      }
      if (!theirs.isMissingNode()) {
        places.put(pointer, found.toString());
      }
    }
    return places;
  }

  /**
   * Returns the position of an item in the live list, or -1. An edit may have moved it, so items
   * are paired by what they are called, and else by their order among those that have changed.
   */
  private static int counterpart(JsonNode ours, int index, JsonNode theirs, JsonPointer field) {
    if (!theirs.isArray()) {
      return -1;
    }
    boolean byName = !field.toString().equals("/name");
    String label = label(ours, index, byName);
    List<Integer> own = changed(ours, theirs, label, byName);
    List<Integer> candidates = changed(theirs, ours, label, byName);
    // A generated text mostly has a fixed length, which tells it from one that was edited.
    int length = ours.get(index).asText().length();
    if (!ofLength(theirs, candidates, length).isEmpty()) {
      own = ofLength(ours, own, length);
      candidates = ofLength(theirs, candidates, length);
    }
    int rank = own.indexOf(index);
    return rank < 0
        ? indexOf(theirs, ours.get(index))
        : rank < candidates.size() ? candidates.get(rank) : -1;
  }

  /** Returns the positions of the items with a label that the other list does not have. */
  private static List<Integer> changed(
      JsonNode list, JsonNode other, String label, boolean byName) {
    return IntStream.range(0, list.size())
        .filter(i -> label(list, i, byName).equals(label) && indexOf(other, list.get(i)) < 0)
        .boxed()
        .toList();
  }

  private static List<Integer> ofLength(JsonNode list, List<Integer> positions, int length) {
    return positions.stream().filter(i -> list.get(i).asText().length() == length).toList();
  }

  private static int indexOf(JsonNode list, JsonNode item) {
    return list.valueStream().toList().indexOf(item);
  }

  /** Returns an item's name, or the flag of a command that it is the value of, or nothing. */
  private static String label(JsonNode list, int index, boolean byName) {
    JsonNode item = list.get(index);
    if (item.isContainerNode()) {
      return byName ? item.path("name").asText() : "";
    } else if (item.asText().matches("(?s)-[-\\w.]+=.*")) {
      return item.asText().substring(0, item.asText().indexOf('=') + 1);
    }
    String before = list.path(index - 1).asText();
    return before.matches("-[-\\w.]+") ? before : "";
  }
}
