package dev.kiln.operator.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.kiln.crds.Names;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.operator.manifest.FieldPlaces;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * How an apply would change an object.
 *
 * @param fields the paths of the fields that change, never their values
 * @param lost the paths of those that go, or of a Secret's values that are overwritten
 * @param managers those who set these fields, as far as the object tells
 * @param strays whether fields have to be taken over before the apply
 * @param places the lines of those fields that the program sets
 */
public record Difference(
    List<String> fields,
    List<String> lost,
    Set<String> managers,
    boolean strays,
    Map<String, Place> places) {
  public static final Difference NONE = of(List.of());

  private static final int MAX_FIELDS = 50;
  private static final String LAST_APPLIED =
      "metadata.annotations.kubectl.kubernetes.io/last-applied-configuration";
  private static final Set<String> BOOKKEEPING =
      Set.of(
          "status",
          "metadata.managedFields",
          "metadata.resourceVersion",
          "metadata.generation",
          "metadata.annotations." + Names.DIGEST);

  public static Difference of(List<String> fields) {
    return new Difference(fields, List.of(), Set.of(), false, Map.of());
  }

  /** Compares a live object with what a write would make of it. What would go comes first. */
  public static Difference between(
      ObjectId id, JsonNode live, JsonNode outcome, Set<String> managers, boolean strays) {
    Set<String> lost = new LinkedHashSet<>();
    findLost(live, outcome, "", id.isSecret(), lost);
    Set<String> fields = new LinkedHashSet<>();
    compare(live, outcome, "", fields);
    return new Difference(
        fields.stream()
            .sorted(Comparator.comparing(field -> !lost.contains(field)))
            .limit(MAX_FIELDS)
            .toList(),
        lost.stream().limit(MAX_FIELDS).toList(),
        managers,
        strays,
        Map.of());
  }

  /** Returns this difference with the lines of its fields, whose paths are those of the outcome. */
  public Difference placed(Manifest manifest, JsonNode outcome) {
    return fields.isEmpty()
        ? this
        : new Difference(
            fields, lost, managers, strays, new FieldPlaces(manifest).ofAll(fields, outcome));
  }

  /** Returns the paths of the fields, each with its line if the program sets it. */
  public List<String> placedFields() {
    return fields.stream()
        .map(field -> places.containsKey(field) ? field + " at " + places.get(field) : field)
        .toList();
  }

  private static void findLost(
      JsonNode live, JsonNode outcome, String path, boolean secret, Set<String> lost) {
    if (BOOKKEEPING.contains(path) || path.equals(LAST_APPLIED) || live.equals(outcome)) {
      return;
    } else if (live.isObject()) {
      live.forEachEntry((name, value) ->
          findLost(
              value, outcome.path(name), path.isEmpty() ? name : path + "." + name, secret, lost));
    } else if (live.isArray() && outcome.isArray()) {
      for (int i = 0; i < live.size(); i++) {
        JsonNode name = live.get(i).get("name");
        JsonNode counterpart =
            name == null
                ? outcome.path(i)
                : outcome
                    .valueStream()
                    .filter(member -> name.equals(member.get("name")))
                    .findFirst()
                    .orElse(MissingNode.getInstance());
        findLost(live.get(i), counterpart, path + "[" + i + "]", secret, lost);
      }
    } else if ((outcome.isMissingNode() && !live.isNull())
        || (secret && path.startsWith("data."))) {
      lost.add(path);
    }
  }

  private static void compare(JsonNode a, JsonNode b, String path, Set<String> fields) {
    if (BOOKKEEPING.contains(path) || a.equals(b)) {
      return;
    }
    if ((a.isObject() || a.isMissingNode())
        && (b.isObject() || b.isMissingNode())
        && a.size() + b.size() > 0) {
      Set<String> names = new LinkedHashSet<>();
      b.fieldNames().forEachRemaining(names::add);
      a.fieldNames().forEachRemaining(names::add);
      names.forEach(name ->
          compare(a.path(name), b.path(name), path.isEmpty() ? name : path + "." + name, fields));
    } else if (a.isArray() && b.isArray() && a.size() == b.size()) {
      for (int i = 0; i < a.size(); i++) {
        compare(a.get(i), b.get(i), path + "[" + i + "]", fields);
      }
    } else {
      fields.add(path);
    }
  }
}
