package dev.kiln.sources.store;

import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * An immutable folder, which any number of trees may share. It knows the totals of all that is
 * below it, so a tree is held to its limits without a visit to the folders that it shares.
 */
final class Folder implements Node {
  private static final Comparator<Tree.Entry> BY_NAME = Comparator.comparing(Tree.Entry::name);

  /** How much there is below a folder. Its files include links and submodules. */
  record Totals(long files, long bytes, long folders, int longestPath) {}

  private final List<Tree.Entry> entries;
  private final List<Node> nodes;
  private final Totals totals;
  private final boolean plain;

  /** Leaves out the members that are empty folders, as git does. */
  Folder(SortedMap<String, Node> members) {
    List<Map.Entry<String, Node>> kept =
        members.entrySet().stream()
            .filter(member -> !(member.getValue() instanceof Folder f && f.nodes.isEmpty()))
            .toList();
    entries = kept.stream().map(member -> entry(member.getKey(), member.getValue())).toList();
    nodes = kept.stream().map(Map.Entry::getValue).toList();
    plain = nodes.stream().allMatch(Folder::isPlain);
    totals = add(kept);
  }

  private static Tree.Entry entry(String name, Node node) {
    return new Tree.Entry(name, node instanceof Folder || node instanceof Submodule);
  }

  private static boolean isPlain(Node node) {
    return node instanceof File || (node instanceof Folder folder && folder.plain);
  }

  private static Totals add(List<Map.Entry<String, Node>> members) {
    long files = 0;
    long bytes = 0;
    long folders = 1;
    int longest = 0;
    for (var member : members) {
      Totals below = totals(member.getValue());
      files += below.files();
      bytes += below.bytes();
      folders += below.folders();
      longest = Math.max(longest, longestPath(member.getKey(), member.getValue()));
    }
    return new Totals(files, bytes, folders, longest);
  }

  static Totals totals(Node node) {
    return node instanceof Folder folder
        ? folder.totals
        : new Totals(1, node instanceof File file ? file.size() : 0, 0, 0);
  }

  /** Returns the length of the longest path that a node gives, if it is put at this one. */
  static int longestPath(String path, Node node) {
    return node instanceof Folder folder
        ? path.length() + (path.isEmpty() ? 0 : 1) + folder.totals.longestPath()
        : path.length();
  }

  List<Tree.Entry> entries() {
    return entries;
  }

  @Nullable Node member(String name) {
    int index = Collections.binarySearch(entries, new Tree.Entry(name, false), BY_NAME);
    return index < 0 ? null : nodes.get(index);
  }

  /** What a path leads to: the node at it, or else the one above it that is no folder. */
  record Reached(String path, Node node) {}

  /** Goes down a path for as long as it leads through folders. */
  @Nullable Reached reach(String path) {
    Node node = this;
    int end = path.isEmpty() ? 0 : -1;
    while (end < path.length() && node instanceof Folder folder) {
      int slash = path.indexOf('/', end + 1);
      int next = slash < 0 ? path.length() : slash;
      node = folder.member(path.substring(end + 1, next));
      end = next;
    }
    return node == null ? null : new Reached(path.substring(0, end), node);
  }

  /** Visits all that is below this folder and is not one, with its path. */
  void forEach(String path, BiConsumer<String, Node> visitor) {
    for (int i = 0; i < nodes.size(); i++) {
      String inner = TreePaths.join(path, entries.get(i).name());
      if (nodes.get(i) instanceof Folder folder) {
        folder.forEach(inner, visitor);
      } else {
        visitor.accept(inner, nodes.get(i));
      }
    }
  }

  /** Visits the links and submodules below this folder, and enters no folder that has none. */
  void forEachSpecial(String path, BiConsumer<String, Node> visitor) {
    var _ =
        replaceSpecial(
            path,
            (inner, node) -> {
              visitor.accept(inner, node);
              return node;
            });
  }

  /** Replaces the links and submodules. The result shares each folder in which none changed. */
  @SuppressWarnings("ReferenceEquality")
  Folder replaceSpecial(String path, BiFunction<String, Node, Node> replacement) {
    SortedMap<String, Node> changed = new TreeMap<>();
    for (int i = 0; !plain && i < nodes.size(); i++) {
      Node node = nodes.get(i);
      if (!isPlain(node)) {
        String inner = TreePaths.join(path, entries.get(i).name());
        Node next =
            node instanceof Folder folder
                ? folder.replaceSpecial(inner, replacement)
                : replacement.apply(inner, node);
        if (next != node) {
          changed.put(entries.get(i).name(), next);
        }
      }
    }
    if (changed.isEmpty()) {
      return this;
    }
    for (int i = 0; i < nodes.size(); i++) {
      changed.putIfAbsent(entries.get(i).name(), nodes.get(i));
    }
    return new Folder(changed);
  }
}
