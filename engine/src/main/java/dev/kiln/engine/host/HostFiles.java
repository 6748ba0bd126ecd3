package dev.kiln.engine.host;

import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;

/** A file system. Every path is absolute and normal, with {@code /} between its names. */
public interface HostFiles {
  /** Tells whether there is a folder at a path. */
  boolean isFolder(String path);

  /** Returns the length of the file at a path, or nothing if there is no file. */
  OptionalLong size(String path);

  /** Returns the names in a folder, sorted. */
  List<String> list(String path) throws IOException;

  /** Returns the content of a file. */
  byte[] read(String path) throws IOException;

  /** Creates or replaces a file, or adds to its end. Its folder must exist. */
  void write(String path, byte[] content, boolean append) throws IOException;

  /** Creates a folder and any that are missing above it. */
  void createFolder(String path) throws IOException;

  /** Deletes a file or an empty folder. */
  void delete(String path) throws IOException;

  /** Copies a file. The folder of the copy must exist. */
  default void copy(String from, String to) throws IOException {
    write(to, read(from), false);
  }

  /** Moves a file or a folder. */
  void move(String from, String to) throws IOException;
}
