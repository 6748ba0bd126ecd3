package dev.kiln.sources.store;

import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The paths of a tree that arrives from elsewhere. It holds them inside the root and within the
 * limits, and replaces each link with what it points at.
 */
final class TreeLayout {
  private static final int MAX_LINK_HOPS = 40;
  private static final int MAX_PATH_LENGTH = 1024;

  /** Where a file's content lies among all content. */
  record Extent(int offset, int length) {
    /** Stands for a submodule that was not fetched. */
    static final Extent OMITTED = new Extent(0, -1);

    /** Stands for a link whose target does not exist. */
    static final Extent BROKEN = new Extent(0, -2);
  }

  private final SourceLimits limits;
  private final NavigableMap<String, Extent> files = new TreeMap<>();
  private final NavigableMap<String, String> links = new TreeMap<>();
  private final Map<String, String> resolvedLinks = new HashMap<>();
  private long bytes;
  private int count;

  TreeLayout(SourceLimits limits) {
    this.limits = limits;
  }

  /** Counts an entry of this size against the limits, before any of it is read. */
  void reserve(long size) {
    if (++count > limits.files()) {
      throw new SourceException(
          SourceException.Kind.TOO_LARGE,
          "the source has more files than the limit of " + limits.files());
    }
    if (size < 0 || size > limits.bytes() - bytes) {
      throw SourceLimits.tooLarge("the source", limits.bytes());
    }
    bytes += size;
  }

  /** As in tar, a later entry replaces an earlier one of the same path. */
  void file(String path, Extent extent) {
    links.remove(inside(path));
    files.put(inside(path), extent);
  }

  void link(String path, String target) {
    if (target.length() > MAX_PATH_LENGTH) {
      throw SourceException.invalid("the link `" + inside(path) + "` has too long a target");
    }
    reserve(0);
    files.remove(inside(path));
    links.put(inside(path), target);
  }

  /** Returns every file by path, those behind links too. */
  SortedMap<String, Extent> finish() {
    files.keySet().forEach(this::requireOnlyFoldersAbove);
    links.keySet().forEach(this::requireOnlyFoldersAbove);
    links.keySet().forEach(link -> resolvedLinks.put(link, follow(link)));
    SortedMap<String, Extent> all = new TreeMap<>(files);
    links.keySet().forEach(link -> expand(link, link, new ArrayDeque<>(), all));
    return all;
  }

  static String inside(String path) {
    if (path.length() > MAX_PATH_LENGTH) {
      throw SourceException.invalid(
          "the path `" + path.substring(0, 60) + "…` is over " + MAX_PATH_LENGTH + " characters");
    }
    String normal = path.startsWith("/") ? "" : TreePaths.normalize(path).orElse("");
    if (normal.isEmpty() || normal.indexOf('\0') >= 0) {
      throw SourceException.invalid("the entry `" + path + "` leaves its tree");
    }
    return normal;
  }

  private void requireOnlyFoldersAbove(String path) {
    for (String up = TreePaths.parent(path); !up.isEmpty(); up = TreePaths.parent(up)) {
      if (files.containsKey(up) || links.containsKey(up)) {
        throw SourceException.invalid("`" + path + "` lies below `" + up + "`, which is no folder");
      }
    }
  }

  /** Resolves one name at a time, as {@code ..} after a link starts from where the link leads. */
  private String follow(String link) {
    String at = TreePaths.parent(link);
    Deque<String> names = new ArrayDeque<>(List.of(TreePaths.name(link)));
    int hops = 0;
    while (!names.isEmpty()) {
      String name = names.pop();
      String target = links.get(TreePaths.join(at, name));
      if (name.isEmpty() || name.equals(".")) {
        continue;
      }
      if ((name.equals("..") && at.isEmpty()) || (target != null && target.startsWith("/"))) {
        throw SourceException.invalid(
            "the link `" + link + "` leaves its tree: it points at `" + links.get(link) + "`");
      }
      if (target == null) {
        at = name.equals("..") ? TreePaths.parent(at) : TreePaths.join(at, name);
      } else if (++hops > MAX_LINK_HOPS) {
        throw loop(link);
      } else {
        List.of(target.split("/", -1)).reversed().forEach(names::push);
      }
    }
    return at;
  }

  private void expand(String at, String link, Deque<String> open, Map<String, Extent> all) {
    if (open.contains(link) || open.size() > MAX_LINK_HOPS) {
      throw loop(link);
    }
    String target = resolvedLinks.getOrDefault(link, link);
    Extent file = files.get(target);
    if (file != null) {
      copy(at, file, all);
      return;
    }
    if (below(files, target).isEmpty() && below(links, target).isEmpty()) {
      all.put(inside(at), Extent.BROKEN);
      return;
    }
    int prefix = target.isEmpty() ? 0 : target.length() + 1;
    open.push(link);
    for (String inner : below(links, target).keySet()) {
      reserve(0);
      expand(at + "/" + inner.substring(prefix), inner, open, all);
    }
    open.pop();
    below(files, target)
        .forEach((path, each) -> copy(at + "/" + path.substring(prefix), each, all));
  }

  private void copy(String path, Extent extent, Map<String, Extent> all) {
    reserve(Math.max(0, extent.length()));
    all.put(inside(path), extent);
  }

  private static <V> Map<String, V> below(NavigableMap<String, V> map, String folder) {
    // '0' is the character after '/'.
    return folder.isEmpty() ? map : map.subMap(folder + "/", folder + "0");
  }

  private static SourceException loop(String link) {
    return SourceException.invalid("the link `" + link + "` leads back to itself");
  }
}
