package dev.kiln.engine.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An immutable tree in memory. */
public final class Snapshot implements Tree {
  private final SortedMap<String, Blob> files;
  private final Map<String, List<Entry>> folders = new HashMap<>();
  private final SortedSet<String> brokenLinks;
  private final long size;
  private volatile @Nullable String digest;

  private Snapshot(SortedMap<String, Blob> files, SortedSet<String> brokenLinks) {
    this.brokenLinks = Collections.unmodifiableSortedSet(brokenLinks);
    this.files = Collections.unmodifiableSortedMap(files);
    Map<String, SortedMap<String, Entry>> members = new HashMap<>();
    members.put("", new TreeMap<>());
    for (String file : Stream.concat(files.keySet().stream(), brokenLinks.stream()).toList()) {
      boolean known = false;
      for (String path = file; !known; path = TreePaths.parent(path)) {
        String parent = TreePaths.parent(path);
        if (files.containsKey(parent) || brokenLinks.contains(parent)) {
          throw new IllegalArgumentException("`" + parent + "` is both a file and a folder");
        }
        known = members.containsKey(parent);
        String name = TreePaths.name(path);
        members
            .computeIfAbsent(parent, _ -> new TreeMap<>())
            .put(name, new Entry(name, !path.equals(file)));
      }
    }
    members.forEach((folder, entries) -> folders.put(folder, List.copyOf(entries.values())));
    size = files.values().stream().mapToLong(Blob::size).sum();
  }

  /**
   * Returns a tree of these files, by path.
   *
   * @throws IllegalArgumentException if a path is empty, leaves the root, is given twice, or is
   *     both a file and a folder
   */
  public static Snapshot of(Map<String, Blob> files) {
    return of(files, Set.of());
  }

  /** Does the same, with the paths of links whose targets do not exist. */
  public static Snapshot of(Map<String, Blob> files, Set<String> brokenLinks) {
    SortedMap<String, Blob> sorted = new TreeMap<>();
    files.forEach((path, blob) -> {
      String normal = inside(path);
      if (sorted.put(normal, blob) != null) {
        throw new IllegalArgumentException("`" + normal + "` is given twice");
      }
    });
    SortedSet<String> links = new TreeSet<>();
    for (String link : brokenLinks) {
      if (sorted.containsKey(inside(link))) {
        throw new IllegalArgumentException("`" + inside(link) + "` is given twice");
      }
      links.add(inside(link));
    }
    return new Snapshot(sorted, links);
  }

  private static String inside(String path) {
    return TreePaths.normalize(path)
        .filter(normal -> !normal.isEmpty())
        .orElseThrow(
            () -> new IllegalArgumentException("`" + path + "` is not a path inside the tree"));
  }

  /** Returns a tree of these text files, by path, as {@link #of} does. */
  public static Snapshot ofText(Map<String, String> files) {
    Map<String, Blob> blobs = new HashMap<>();
    files.forEach((path, text) -> blobs.put(path, Blob.of(text)));
    return of(blobs);
  }

  @Override
  public Optional<Blob> file(String path) {
    return Optional.ofNullable(files.get(path));
  }

  @Override
  public Optional<List<Entry>> folder(String path) {
    return Optional.ofNullable(folders.get(path));
  }

  @Override
  public Optional<String> brokenLink(String path) {
    return TreePaths.atOrAbove(path, brokenLinks);
  }

  /** Returns every link whose target does not exist. */
  public SortedSet<String> brokenLinks() {
    return brokenLinks;
  }

  /** Returns every file, by path. */
  public SortedMap<String, Blob> files() {
    return files;
  }

  /** Returns the bytes of all files together. */
  public long size() {
    return size;
  }

  /** Returns a SHA-256 of every path and content, in hexadecimal. */
  public String digest() {
    String known = digest;
    if (known == null) {
      MessageDigest sha = Blob.sha256();
      files.forEach((path, blob) -> sha.update((path + '\0' + blob.digest()).getBytes(UTF_8)));
      brokenLinks.forEach(link -> sha.update((link + "\0\0").getBytes(UTF_8)));
      known = HexFormat.of().formatHex(sha.digest());
      digest = known;
    }
    return known;
  }
}
