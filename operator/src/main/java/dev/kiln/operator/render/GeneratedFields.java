package dev.kiln.operator.render;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.sources.fetch.Digests;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds what charts generate, by comparing two results of one program in which they ran anew. The
 * whole program is compared, so a value is followed wherever KCL has put it.
 */
final class GeneratedFields {
  /** A shorter name could be part of another text by chance. */
  private static final int DISTINCT_NAME = 5;

  private GeneratedFields() {}

  /** Returns the first objects, each with the fields in which the second differs from it. */
  static List<Manifest> between(List<Manifest> first, List<Manifest> second) {
    List<Manifest> ours = lacking(first, second);
    List<Manifest> theirs = lacking(second, first);
    Map<String, String> ourNames = new HashMap<>();
    Map<String, String> theirNames = new HashMap<>();
    for (int i = 0; i < Math.max(ours.size(), theirs.size()); i++) {
      if (ours.size() != theirs.size() || !differOnlyInName(ours.get(i).id(), theirs.get(i).id())) {
        throw unstable(i < ours.size() ? ours.get(i) : theirs.get(i));
      }
      String fixed = fixedName(ours.get(i), theirs.get(i), ourNames.values());
      ourNames.putIfAbsent(ours.get(i).id().name(), fixed);
      theirNames.putIfAbsent(theirs.get(i).id().name(), fixed);
    }
    Map<ObjectId, Manifest> twins = new HashMap<>();
    second.stream().map(one -> renamed(one, theirNames)).forEach(one -> twins.put(one.id(), one));
    List<Manifest> marked = new ArrayList<>();
    List<Manifest> markedTwins = new ArrayList<>();
    for (Manifest given : first) {
      Manifest manifest = renamed(given, ourNames);
      Manifest twin = twins.get(manifest.id());
      if (twin == null) {
        throw unstable(given);
      }
      List<String> pointers = new ArrayList<>();
      if (!twin.digest().equals(manifest.digest())) {
        compare(manifest.object(), twin.object(), JsonPointer.empty(), pointers);
      }
      pointers.sort(null);
      marked.add(manifest.generating(pointers, Map.of()));
      markedTwins.add(twin.generating(pointers, Map.of()));
    }
    return Patterns.find(marked, markedTwins);
  }

  private static List<Manifest> lacking(List<Manifest> these, List<Manifest> others) {
    Set<ObjectId> known = others.stream().map(Manifest::id).collect(Collectors.toSet());
    return these.stream().filter(manifest -> !known.contains(manifest.id())).toList();
  }

  private static boolean differOnlyInName(ObjectId one, ObjectId other) {
    return one.is(other.group(), other.kind())
        && one.namespace().equals(other.namespace())
        && one.name().length() >= DISTINCT_NAME
        && other.name().length() >= DISTINCT_NAME;
  }

  /**
   * A live object is found by its name, so a generated name cannot be kept. Its first words stay,
   * up to one that differs or starts a date, and a hash stands for the rest.
   */
  private static String fixedName(Manifest one, Manifest other, Collection<String> taken) {
    List<String> words = List.of(one.id().name().split("-", -1));
    List<String> others = List.of(other.id().name().split("-", -1));
    int same = 0;
    while (same < Math.min(words.size(), others.size()) - 1
        && words.get(same).equals(others.get(same))
        && !words.get(same).matches("[0-9]{4}.*")) {
      same++;
    }
    String start = same == 0 ? "generated" : String.join("-", words.subList(0, same));
    for (int attempt = 0; ; attempt++) {
      String name = start + "-" + Digests.key(start, String.valueOf(attempt)).substring(0, 5);
      if (!taken.contains(name)) {
        return name;
      }
    }
  }

  /**
   * Changes names wherever they stand. A chart gives a Job a new name to have each upgrade run it.
   */
  private static Manifest renamed(Manifest manifest, Map<String, String> names) {
    if (names.isEmpty()) {
      return manifest;
    }
    String json = manifest.object().toString();
    for (var name : names.entrySet()) {
      json = json.replace(name.getKey(), name.getValue());
    }
    ObjectNode object = Json.parse(json.getBytes(UTF_8));
    if (manifest.id().isJob() && names.containsKey(manifest.id().name())) {
      object
          .withObject("/metadata/annotations")
          .putIfAbsent(Names.APPLY, object.textNode("each-release"));
    }
    return new Manifest(object, manifest.ignoredPaths(), manifest.origin(), manifest.lines());
  }

  /** A map whose keys differ, or a list whose length does, is generated as a whole. */
  private static void compare(JsonNode one, JsonNode other, JsonPointer at, List<String> found) {
    if (one.isObject()
        && one.size() == other.size()
        && one.propertyStream().allMatch(member -> other.has(member.getKey()))) {
      one.forEachEntry(
          (key, member) -> compare(member, other.get(key), at.appendProperty(key), found));
    } else if (one.isObject() && (at.matches() || at.toString().equals("/metadata"))) {
      one.forEachEntry(
          (key, member) -> compare(member, other.path(key), at.appendProperty(key), found));
    } else if (one.isArray() && other.isArray() && one.size() == other.size()) {
      for (int i = 0; i < one.size(); i++) {
        compare(one.get(i), other.get(i), at.appendIndex(i), found);
      }
    } else if (!one.equals(other)) {
      found.add(at.toString());
    }
  }

  private static RuntimeException unstable(Manifest manifest) {
    return Failure.permanent(
            Reason.INVALID_MANIFEST,
            "a chart gives other objects each time it runs: a "
                + manifest.id().kind()
                + " is in only one of two runs; give it a fixed name in the chart's values or in KCL, or leave it out")
        .at(manifest.origin())
        .exception();
  }
}
