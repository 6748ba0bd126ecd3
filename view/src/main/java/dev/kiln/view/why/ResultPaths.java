package dev.kiln.view.why;

import dev.kiln.engine.Output;
import dev.kiln.operator.manifest.Field;
import dev.kiln.operator.manifest.FieldSearch;
import dev.kiln.view.cluster.ViewException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds what a path means in a program's result: in its documents, its objects or its variables.
 */
final class ResultPaths {
  /**
   * A value that a path names.
   *
   * @param root the part of the output that the field's steps start from
   * @param subject the path, in a form that names only this value
   * @param variable whether only the program's variables have it, and the result does not
   */
  record Match(Object root, Field field, String subject, boolean variable) {
    Match(Object root, Field field, String subject) {
      this(root, field, subject, false);
    }
  }

  private final Output output;
  private final List<FieldSearch> failed = new ArrayList<>();

  private ResultPaths(Output output) {
    this.output = output;
  }

  /**
   * Returns the values of a path. In a stream, each document that has the path gives one.
   *
   * @throws ViewException if there is none
   */
  static List<Match> find(Output output, String path) {
    return new ResultPaths(output).find(path);
  }

  private List<Match> find(String path) {
    List<@Nullable Object> documents = output.documents();
    List<Match> found = new ArrayList<>();
    if (output.isStream() && path.matches("(?s)(\\.?\\[[^\"']|[0-9]).*")) {
      search(path, documents, "the stream", "", found);
    } else {
      for (int i = 0; i < documents.size(); i++) {
        Object document = documents.get(i);
        String name = output.isStream() ? nameOf(document, "[" + i + "]") : "";
        if (path.equals(".")) {
          found.add(
              new Match(documents, new Field(List.of(i), document), name.isEmpty() ? "." : name));
        } else if (document != null) {
          search(path, document, name.isEmpty() ? "the result" : name, name, found);
        }
      }
    }
    if (found.isEmpty() && path.matches("(?s)[A-Z]\\w*/.*")) {
      inObjects(path, found);
    }
    if (found.isEmpty()) {
      search(path, output.variables(), "the program", "", found);
      found.replaceAll(match -> new Match(match.root, match.field, match.subject, true));
    }
    if (found.isEmpty()) {
      throw new ViewException(problem(path));
    }
    return found;
  }

  private void search(String path, Object root, String name, String prefix, List<Match> found) {
    FieldSearch search = FieldSearch.of(path, root, name);
    search
        .found()
        .ifPresentOrElse(
            field -> found.add(new Match(root, field, (prefix + " " + field.path()).strip())),
            () -> failed.add(search));
  }

  /** Takes a path that starts with an object, such as {@code Deployment/web.spec.replicas}. */
  private void inObjects(String path, List<Match> found) {
    Map<String, List<Object>> objects = new LinkedHashMap<>();
    collect(output.documents(), objects);
    String name =
        objects.keySet().stream()
            .filter(each -> path.equals(each) || path.startsWith(each + "."))
            .max(Comparator.comparingInt(String::length))
            .orElseThrow(() ->
                new ViewException(
                    "the result has no object that `%s` starts with; %s"
                        .formatted(path, FieldSearch.contents(List.copyOf(objects.keySet())))));
    failed.clear();
    for (Object object : objects.getOrDefault(name, List.of())) {
      if (path.equals(name)) {
        found.add(new Match(object, Field.root(object), name));
      } else {
        search(path.substring(name.length() + 1), object, name, name, found);
      }
    }
    if (found.isEmpty()) {
      throw new ViewException(String.valueOf(failed.getFirst().problem()));
    }
  }

  private static void collect(@Nullable Object value, Map<String, List<Object>> objects) {
    String name = nameOf(value, "");
    if (value != null && !name.isEmpty()) {
      objects.computeIfAbsent(name, _ -> new ArrayList<>()).add(value);
    } else if (value instanceof Map<?, ?> map) {
      map.values().forEach(member -> collect(member, objects));
    } else if (value instanceof List<?> list) {
      list.forEach(item -> collect(item, objects));
    }
  }

  private static String nameOf(@Nullable Object value, String otherwise) {
    return value instanceof Map<?, ?> map
            && map.get("kind") instanceof String kind
            && map.get("metadata") instanceof Map<?, ?> metadata
            && metadata.get("name") instanceof String name
        ? kind + "/" + name
        : otherwise;
  }

  /** The search that came furthest is most likely the one that was meant. */
  private String problem(String path) {
    FieldSearch furthest =
        failed.stream()
            .max(Comparator.comparingInt(search -> search.reached().steps().size()))
            .orElseThrow();
    if (!output.isStream() || !furthest.reached().steps().isEmpty() || path.startsWith("[")) {
      return String.valueOf(furthest.problem());
    }
    List<String> names = new ArrayList<>();
    output.documents().forEach(each -> names.add(nameOf(each, "[" + names.size() + "]")));
    return "no document of the stream has `%s`; %s. Start a path with one of these, as in %s"
        .formatted(path, FieldSearch.contents(names), "[0].kind or Deployment/web.spec.replicas");
  }
}
