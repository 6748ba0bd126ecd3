package dev.kiln.engine.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Arithmetic on the paths of a {@link Tree}. */
public final class TreePaths {
  private TreePaths() {}

  /**
   * Removes {@code .}, {@code ..} and empty names from a path. Returns nothing if the path leaves
   * the root.
   */
  public static Optional<String> normalize(String path) {
    if (isNormal(path)) {
      return Optional.of(path);
    }
    List<String> names = new ArrayList<>();
    for (String name : path.split("/", -1)) {
      if (name.equals("..")) {
        if (names.isEmpty()) {
          return Optional.empty();
        }
        names.removeLast();
      } else if (!name.isEmpty() && !name.equals(".")) {
        names.add(name);
      }
    }
    return Optional.of(String.join("/", names));
  }

  /** A quick test that most paths pass: no name is empty or starts with a dot. */
  private static boolean isNormal(String path) {
    return !path.startsWith("/")
        && !path.startsWith(".")
        && !path.endsWith("/")
        && !path.contains("//")
        && !path.contains("/.");
  }

  /**
   * Resolves a path against a folder; one that starts with {@code /} starts at the root. Returns
   * nothing if the result leaves the root.
   */
  public static Optional<String> resolve(String folder, String path) {
    return normalize(path.startsWith("/") ? path : folder + "/" + path);
  }

  /** Joins two paths that are already normal. */
  public static String join(String folder, String path) {
    return folder.isEmpty() ? path : path.isEmpty() ? folder : folder + "/" + path;
  }

  /** Returns the folder that holds a path. The root is its own parent. */
  public static String parent(String path) {
    return path.substring(0, Math.max(0, path.lastIndexOf('/')));
  }

  /** Returns the last name of a path. */
  public static String name(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  /** Returns the one of some paths that is a path itself or lies above it. */
  public static Optional<String> atOrAbove(String path, Set<String> among) {
    for (String at = path; !at.isEmpty() && !among.isEmpty(); at = parent(at)) {
      if (among.contains(at)) {
        return Optional.of(at);
      }
    }
    return Optional.empty();
  }

  /** Tells whether a path is a folder or lies below it. */
  public static boolean within(String folder, String path) {
    return folder.isEmpty()
        || (path.startsWith(folder)
            && (path.length() == folder.length() || path.charAt(folder.length()) == '/'));
  }
}
