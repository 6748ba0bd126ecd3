package dev.kiln.operator.render;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Lookup;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a lookup asks of the cluster. Lookups that ask the same have equal queries.
 *
 * @param namespace empty for all
 * @param name that of one object, or null for a list
 * @param paths the fields to keep, or none for all
 */
public record Query(
    String apiVersion,
    String kind,
    String namespace,
    @Nullable String name,
    LabelSelector selector,
    List<String> paths) {
  private static final List<String> IDENTITY =
      List.of("/apiVersion", "/kind", "/metadata/name", "/metadata/namespace");
  private static final Pattern POINTER = Pattern.compile("(?:/(?:[^/~]|~[01])++)++");
  private static final String LAST_APPLIED = "kubectl.kubernetes.io/last-applied-configuration";

  /** Takes the KclSource's namespace. Throws {@link IllegalArgumentException} for a bad lookup. */
  static Query of(Lookup lookup, String home) {
    LabelSelector selector;
    try {
      selector = LabelSelector.of(lookup.selector());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("its selector is invalid: " + e.getMessage(), e);
    }
    if (lookup.objectName() != null && !selector.terms().isEmpty()) {
      throw new IllegalArgumentException("it has both objectName and selector; remove one");
    }
    for (String path : lookup.paths()) {
      if (!POINTER.matcher(path).matches() || (path + "/").contains("/*/")) {
        throw new IllegalArgumentException(
            "`"
                + path
                + "` of its paths is not a JSON pointer to one field, such as /status/phase");
      }
    }
    String namespace = Objects.requireNonNullElse(lookup.namespace(), home);
    return new Query(
        lookup.apiVersion(),
        lookup.kind(),
        namespace.equals("*") ? "" : namespace,
        lookup.objectName(),
        selector,
        lookup.paths());
  }

  public boolean isOfSecrets() {
    return apiVersion.equals("v1") && kind.equals("Secret");
  }

  /** Returns the object that a query for one names, as a message does. */
  String describe() {
    return "the " + kind + " " + name;
  }

  /** Returns the selectors of a list or a watch of these objects, for a URL. */
  public String selectors() {
    String field = name == null ? "" : "metadata.name=" + name.replaceAll("[\\\\,=]", "\\\\$0");
    return "labelSelector="
        + Resource.escape(selector.text())
        + "&fieldSelector="
        + Resource.escape(field);
  }

  /** Returns a copy of an object with the fields that a program gets. */
  public ObjectNode keep(JsonNode object) {
    // The items of a list of a built-in kind have no type of their own.
    ObjectNode whole = Json.object().put("apiVersion", apiVersion).put("kind", kind);
    object.forEachEntry((field, value) -> whole.set(field, value.deepCopy()));
    if (isOfSecrets() && whole.at("/metadata/annotations") instanceof ObjectNode annotations) {
      // It repeats the data, also that which the paths leave out.
      annotations.remove(LAST_APPLIED);
    }
    if (paths.stream().noneMatch(path -> path.startsWith("/metadata/managedFields"))) {
      whole.withObjectProperty("metadata").remove("managedFields");
    }
    if (paths.isEmpty()) {
      return whole;
    }
    ObjectNode kept = Json.object();
    Stream.concat(IDENTITY.stream(), paths.stream())
        .map(JsonPointer::compile)
        .filter(path -> !whole.at(path).isMissingNode())
        .forEach(path -> copy(whole, kept, path));
    return kept;
  }

  /** Copies the value at a path that exists. A list's item keeps its position. */
  private static void copy(JsonNode from, JsonNode into, JsonPointer path) {
    JsonNode value = member(from, path);
    JsonNode copy = member(into, path);
    if (path.tail().matches()) {
      copy = value;
    } else {
      if (!copy.isContainerNode()) {
        copy = value.isArray() ? Json.MAPPER.createArrayNode() : Json.object();
      }
      copy(value, copy, path.tail());
    }
    if (into instanceof ArrayNode list) {
      while (list.size() <= path.getMatchingIndex()) {
        list.addNull();
      }
      list.set(path.getMatchingIndex(), copy);
    } else {
      ((ObjectNode) into).set(path.getMatchingProperty(), copy);
    }
  }

  private static JsonNode member(JsonNode of, JsonPointer path) {
    return of.isArray() ? of.path(path.getMatchingIndex()) : of.path(path.getMatchingProperty());
  }
}
