package dev.kiln.tools.lsp;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.TreePaths;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Finds the files that an edit may break. It goes by the last name of each import, which is quick,
 * and at worst has a file checked in vain.
 */
final class Importers {
  /** Bounds the work that follows each edit of a package that all others use. */
  private static final int MOST = 200;

  private static final Pattern IMPORT =
      Pattern.compile(
          "(?:^\uFEFF?|[\\r\\n])import[ \\t]+(?:[\\p{L}\\d_$]*\\.)*\\$?([\\p{L}\\d_]+)");

  /** The disk gives the same blob for as long as a file is unchanged. */
  private final Map<Blob, Set<String>> imported = new WeakHashMap<>();

  /**
   * Returns those of some files that may import one of the edited ones, directly or through others.
   */
  List<String> of(Collection<String> edited, Map<String, Blob> files) {
    List<String> found = new ArrayList<>();
    Set<String> reached = new HashSet<>(edited);
    Set<String> names = new HashSet<>();
    for (Collection<String> last = edited;
        !last.isEmpty() && found.size() < MOST;
        found.addAll(last)) {
      last.forEach(path -> names.addAll(namesOf(path)));
      last =
          files.entrySet().stream()
              .filter(file ->
                  !reached.contains(file.getKey())
                      && !Collections.disjoint(
                          names, imported.computeIfAbsent(file.getValue(), Importers::importsOf)))
              .map(Map.Entry::getKey)
              .toList();
      reached.addAll(last);
    }
    return found.stream().limit(MOST).toList();
  }

  /** A file is imported by its own name, or with the rest of its folder. */
  private static List<String> namesOf(String path) {
    return List.of(
        TreePaths.name(path).replaceFirst("\\.k$", ""),
        TreePaths.name(TreePaths.parent(path)).replace('-', '_'));
  }

  private static Set<String> importsOf(Blob file) {
    return IMPORT
        .matcher(file.text())
        .results()
        .map(match -> match.group(1))
        .collect(Collectors.toSet());
  }
}
