package dev.kiln.engine.tree;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Files that a program can be read from.
 *
 * <p>A path is relative to the tree's root, in the form that {@link TreePaths#normalize} gives: its
 * names are joined by {@code /}, and the root is the empty string. Case counts. Implementations are
 * safe for concurrent use, and report a failed read as {@link java.io.UncheckedIOException}.
 */
public interface Tree {
  /** One member of a folder. */
  record Entry(String name, boolean folder) {}

  /** Returns the file at a path, or nothing if there is a folder or nothing there. */
  Optional<Blob> file(String path);

  /** Returns a file as it is stored, also of a tree that decodes its files. */
  default Optional<Blob> stored(String path) {
    return file(path);
  }

  /**
   * Returns the length of a file as it is stored, or nothing if there is no file. A tree that
   * decodes its files can tell this of one that it cannot decode.
   */
  default OptionalLong size(String path) {
    return stored(path).stream().mapToLong(Blob::size).findFirst();
  }

  /**
   * Returns the {@linkplain Blob#digest digest} of what {@link #file} gives. A tree may know it
   * without reading the file.
   */
  default Optional<String> digest(String path) {
    return file(path).map(Blob::digest);
  }

  /** Returns the members of a folder, sorted by name, or nothing if there is no such folder. */
  Optional<List<Entry>> folder(String path);

  /** Tells whether there is a folder at a path, to one who does not need its members. */
  default boolean isFolder(String path) {
    return folder(path).isPresent();
  }

  /**
   * Returns the link at or above a path whose target does not exist, if there is one. Its folder
   * lists it as a file, and it has no content.
   */
  default Optional<String> brokenLink(String path) {
    return Optional.empty();
  }

  /** Returns how messages name a path. */
  default String label(String path) {
    return path;
  }
}
