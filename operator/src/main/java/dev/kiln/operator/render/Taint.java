package dev.kiln.operator.render;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The parts of a render that change when its secret arguments do, and so may give them away.
 *
 * @param traced false if the program ran on no other arguments, so that every value counts
 */
public record Taint(Map<ObjectId, Parts> objects, boolean traced) {
  public static final Taint NONE = new Taint(Map.of(), true);

  private static final Set<String> TYPE = Set.of("/apiVersion", "/kind");
  private static final Set<String> NAME = Set.of("/metadata/name", "/metadata/namespace");

  /**
   * The parts of one object.
   *
   * @param pointers where the values are, for the server may spell one in another way
   * @param values finds them, for the server or another tool may copy one to another place
   * @param keys finds the keys, and the object's name and namespace, that are made from a secret
   */
  public record Parts(Set<String> pointers, Redactor values, Redactor keys) {
    static final Parts NONE = new Parts(Set.of(), Redactor.NONE, Redactor.NONE);

    /** Returns the same texts, to be found wherever they are. */
    public Parts unplaced() {
      return new Parts(Set.of(), values, keys);
    }

    public Parts and(Parts other) {
      return new Parts(
          Stream.concat(pointers.stream(), other.pointers.stream()).collect(Collectors.toSet()),
          values.with(other.values),
          keys.with(other.keys));
    }
  }

  /** Compares a render with those of the same program on other secrets. */
  static Taint between(Render real, List<Render> decoys) {
    List<Map<ObjectId, Manifest>> others =
        decoys.stream()
            .map(decoy ->
                decoy.manifests().stream()
                    .collect(Collectors.toMap(Manifest::id, Function.identity())))
            .toList();
    Map<ObjectId, Parts> objects = new HashMap<>();
    for (int i = 0; i < real.manifests().size(); i++) {
      Manifest manifest = real.manifests().get(i);
      List<JsonNode> twins = new ArrayList<>();
      for (int d = 0; d < decoys.size(); d++) {
        Manifest twin = others.get(d).get(manifest.id());
        List<Manifest> all = decoys.get(d).manifests();
        if (twin == null && all.size() == real.manifests().size()) {
          // Its name is made from a secret.
          twin = all.get(i);
        }
        twins.add(twin == null ? MissingNode.getInstance() : twin.object());
      }
      var search = new Search();
      search.compare(manifest.object(), twins, JsonPointer.empty());
      objects.put(manifest.id(), search.parts());
    }
    return new Taint(objects, !decoys.isEmpty());
  }

  /** Only the cluster knows whether a custom kind has a namespace, so an id may lack it. */
  public Parts of(ObjectId id) {
    return Objects.requireNonNullElseGet(
        objects.get(id),
        () ->
            objects.entrySet().stream()
                .filter(object -> object.getKey().inNamespace("").equals(id))
                .map(Map.Entry::getValue)
                .reduce(Parts.NONE, Parts::and));
  }

  /**
   * Returns what finds the values and the keys of every object, for a message about any of them.
   */
  public Redactor everywhere() {
    return objects.values().stream()
        .map(parts -> parts.values().with(parts.keys()))
        .reduce(Redactor.NONE, Redactor::with);
  }

  private static final class Search {
    private final Set<String> pointers = new HashSet<>();
    private final List<String> values = new ArrayList<>();
    private final List<String> keys = new ArrayList<>();

    Parts parts() {
      return new Parts(pointers, Redactor.NONE.with(values), Redactor.NONE.with(keys));
    }

    void compare(JsonNode value, List<JsonNode> twins, JsonPointer at) {
      if (value.isObject()) {
        List<JsonNode> renaming =
            twins.stream()
                .filter(twin -> twin.propertyStream().anyMatch(other -> !value.has(other.getKey())))
                .toList();
        value.forEachEntry((key, member) -> {
          List<List<String>> others =
              renaming.stream()
                  .filter(twin -> !twin.has(key))
                  .map(twin ->
                      twin.propertyStream()
                          .map(Map.Entry::getKey)
                          .filter(other -> !value.has(other))
                          .toList())
                  .toList();
          if (!others.isEmpty()) {
            keys.add(withoutCommonStart(key, others));
          }
          compare(
              member,
              twins.stream().map(twin -> counterpart(twin, value, key)).toList(),
              at.appendProperty(key));
        });
      } else if (value.isArray()) {
        for (int i = 0; i < value.size(); i++) {
          int index = i;
          compare(
              value.get(i),
              twins.stream().map(twin -> twin.path(index)).toList(),
              at.appendIndex(i));
        }
      } else if (changes(value, twins, at.toString())) {
        pointers.add(at.toString());
        values.add(value.asText());
        if (NAME.contains(at.toString())) {
          keys.add(
              withoutCommonStart(
                  value.asText(), twins.stream().map(twin -> List.of(twin.asText())).toList()));
        }
      }
    }

    /** A key that is made from a secret is another in the twin, at the same position. */
    private static JsonNode counterpart(JsonNode twin, JsonNode object, String key) {
      if (twin.has(key) || !twin.isObject() || twin.size() != object.size()) {
        return twin.path(key);
      }
      int position = object.propertyStream().map(Map.Entry::getKey).toList().indexOf(key);
      return twin.valueStream().toList().get(position);
    }

    /** Leaves out the first words of a name, as far as each decoy has one that starts alike. */
    private static String withoutCommonStart(String name, List<List<String>> decoys) {
      int start = 0;
      for (int end = 1; end < name.length(); end++) {
        String words = name.substring(0, end);
        if (!decoys.stream()
            .allMatch(names -> names.stream().anyMatch(one -> one.startsWith(words)))) {
          break;
        } else if (!Character.isLetterOrDigit(words.charAt(end - 1))) {
          start = end;
        }
      }
      return name.substring(start);
    }

    private static boolean changes(JsonNode value, List<JsonNode> twins, String pointer) {
      if (TYPE.contains(pointer)) {
        return false;
      } else if (NAME.contains(pointer)) {
        // An object that is merely missing says nothing about its namespace.
        return twins.stream()
            .anyMatch(
                twin -> !twin.equals(value) && (twin.isTextual() || pointer.endsWith("/name")));
      }
      return twins.isEmpty() || !twins.stream().allMatch(value::equals);
    }
  }
}
