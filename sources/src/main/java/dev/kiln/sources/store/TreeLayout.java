package dev.kiln.sources.store;

import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The paths of a tree that arrive one by one, in any order. It holds them inside the root. */
final class TreeLayout {
  private final SortedMap<String, Node> nodes = new TreeMap<>();

  /** As in tar, a later entry replaces an earlier one of the same path. */
  void put(String path, Node node) {
    nodes.put(inside(path), node);
  }

  static String inside(String path) {
    Tally.requireShort(path);
    String normal = path.startsWith("/") ? "" : TreePaths.normalize(path).orElse("");
    if (normal.isEmpty() || normal.indexOf('\0') >= 0) {
      throw leaves(path);
    }
    return normal;
  }

  static SourceException leaves(String path) {
    return SourceException.invalid("the entry `" + path + "` leaves its tree");
  }

  Folder root() {
    return folder(nodes, "");
  }

  /** Returns the folder of the paths that start with a prefix. */
  private Folder folder(SortedMap<String, Node> below, String prefix) {
    SortedMap<String, Node> members = new TreeMap<>();
    SortedMap<String, Node> rest = below;
    while (!rest.isEmpty()) {
      Map.Entry<String, Node> first = rest.firstEntry();
      String path = first.getKey();
      int slash = path.indexOf('/', prefix.length());
      if (slash < 0) {
        members.put(path.substring(prefix.length()), first.getValue());
        rest = below.tailMap(path + '\0');
        continue;
      }
      String up = path.substring(0, slash);
      if (nodes.containsKey(up)) {
        throw SourceException.invalid("`" + path + "` lies below `" + up + "`, which is no folder");
      }
      // '0' is the character after '/'.
      members.put(
          up.substring(prefix.length()), folder(below.subMap(up + "/", up + "0"), up + "/"));
      rest = below.tailMap(up + "0");
    }
    return new Folder(members);
  }
}
