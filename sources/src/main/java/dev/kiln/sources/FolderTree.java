package dev.kiln.sources;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.SoftReference;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A folder on disk, read on demand. Links are followed, so this is for the user's own files.
 *
 * <p>A file or folder whose time, size and identity have not changed is not read, hashed or listed
 * again.
 */
public final class FolderTree implements Tree {
  private static final long MAX_FILE_BYTES = 1L << 30;
  private static final int MAX_REMEMBERED = 50_000;
  private static final char UNDECODED = 0xFFFD;

  /** File times are coarse: a file this young may change again and keep its time. */
  private static final long SETTLE_MILLIS = 2_000;

  private record Stamp(FileTime modified, long size, @Nullable Object identity) {}

  /**
   * What a path held when it had a stamp: a {@link Blob} or a {@link Listing}. A path that was only
   * seen in a listing has neither yet, and is looked at without first asking whether it exists.
   */
  private record Known(
      Path onDisk,
      @Nullable Stamp stamp,
      boolean settled,
      @Nullable SoftReference<Object> content) {}

  private record Listing(List<Entry> entries) {}

  private final Path root;
  private final File rootFile;

  /** The root and the working directory, as paths of a tree of the whole disk. */
  private final String rootPath;

  private final String labelPath;
  private final Map<String, Known> known;

  /** Returns the tree below a folder. Messages name its files relative to that folder. */
  public FolderTree(Path root) {
    this(root, root, new ConcurrentHashMap<>());
  }

  private FolderTree(Path root, Path labelBase, Map<String, Known> known) {
    this.root = root.toAbsolutePath().normalize();
    this.rootFile = this.root.toFile();
    this.rootPath = fromTop(this.root);
    this.labelPath = fromTop(labelBase.toAbsolutePath().normalize());
    this.known = known;
  }

  /** Returns this tree, with the same cache, but labelled relative to a working directory. */
  public FolderTree labelledFrom(Path directory) {
    return new FolderTree(root, directory, known);
  }

  /**
   * Returns the tree's path for a place on disk.
   *
   * @throws IllegalArgumentException if it is outside the root
   */
  public String pathOf(Path onDisk) {
    Path absolute = onDisk.toAbsolutePath().normalize();
    if (!absolute.startsWith(root)) {
      throw new IllegalArgumentException(onDisk + " is outside " + root);
    }
    return slashed(root.relativize(absolute));
  }

  /** Returns the place on disk of one of the tree's paths. */
  public Path onDisk(String path) {
    return root.resolve(path);
  }

  @Override
  public Optional<Blob> file(String path) {
    BasicFileAttributes attributes = attributes(path);
    if (attributes == null || !attributes.isRegularFile()) {
      return Optional.empty();
    }
    return Optional.of(
        content(
            path,
            attributes,
            Blob.class,
            previous -> {
              Blob blob = read(path, attributes.size());
              return previous instanceof Blob old && old.buffer().equals(blob.buffer())
                  ? old
                  : blob;
            }));
  }

  @Override
  public Optional<List<Entry>> folder(String path) {
    BasicFileAttributes attributes = attributes(path);
    if (attributes == null || !attributes.isDirectory()) {
      return Optional.empty();
    }
    return Optional.of(content(path, attributes, Listing.class, _ -> list(path)).entries());
  }

  @Override
  public Optional<String> brokenLink(String path) {
    if (!TreePaths.normalize(path).equals(Optional.of(path))) {
      return Optional.empty();
    }
    try {
      String top = "";
      for (String at = path;
          !at.isEmpty() && !Files.exists(onDisk(at));
          at = TreePaths.parent(at)) {
        top = at;
      }
      // Nothing exists below a broken link, so only the topmost missing name can be one.
      return !top.isEmpty() && Files.isSymbolicLink(onDisk(top))
          ? Optional.of(top)
          : Optional.empty();
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }

  private static boolean isBrokenLink(Path path) {
    return !Files.exists(path) && Files.isSymbolicLink(path);
  }

  @FunctionalInterface
  private interface Reader<T> {
    T read(@Nullable Object previous);
  }

  private <T> T content(
      String path, BasicFileAttributes attributes, Class<T> kind, Reader<T> reader) {
    var stamp = new Stamp(attributes.lastModifiedTime(), attributes.size(), attributes.fileKey());
    Known before = known.get(path);
    Object previous = before == null || before.content() == null ? null : before.content().get();
    if (before != null
        && previous != null
        && kind.isInstance(previous)
        && before.settled()
        && stamp.equals(before.stamp())) {
      return kind.cast(previous);
    }
    boolean settled = System.currentTimeMillis() - stamp.modified().toMillis() > SETTLE_MILLIS;
    T content = reader.read(previous);
    if (known.size() >= MAX_REMEMBERED) {
      known.clear();
    }
    known.put(path, new Known(onDisk(path), stamp, settled, new SoftReference<>(content)));
    return content;
  }

  private Listing list(String path) {
    List<Entry> entries = new ArrayList<>();
    try (DirectoryStream<Path> members = Files.newDirectoryStream(onDisk(path))) {
      for (Path member : members) {
        boolean file = Files.isRegularFile(member) || isBrokenLink(member);
        if (file || Files.isDirectory(member)) {
          String name = member.getFileName().toString();
          entries.add(new Entry(name, !file));
          // A name that could not be decoded does not lead back to its file.
          if (name.indexOf(UNDECODED) < 0) {
            known.putIfAbsent(TreePaths.join(path, name), new Known(member, null, false, null));
          }
        }
      }
    } catch (IOException e) {
      throw unreadable(path, e);
    }
    entries.sort((a, b) -> a.name().compareTo(b.name()));
    return new Listing(List.copyOf(entries));
  }

  /** Names a path relative to the working directory, or in full if the two share no folder. */
  @Override
  public String label(String path) {
    String absolute = TreePaths.join(rootPath, path);
    String shared = labelPath;
    var up = new StringBuilder();
    for (; !TreePaths.within(shared, absolute); shared = TreePaths.parent(shared)) {
      up.append(up.isEmpty() ? ".." : "/..");
    }
    if (shared.isEmpty() && !labelPath.isEmpty()) {
      return "/" + absolute;
    }
    int start = shared.isEmpty() ? 0 : Math.min(absolute.length(), shared.length() + 1);
    String label = TreePaths.join(up.toString(), absolute.substring(start));
    return label.isEmpty() ? "." : label;
  }

  private Blob read(String path, long size) {
    if (size > MAX_FILE_BYTES) {
      throw unreadable(path, new IOException("it is larger than 1 GiB"));
    }
    // Until the JVM has compiled them, the channels behind Files.readAllBytes are much slower.
    try (var in = new FileInputStream(new File(rootFile, path))) {
      return Blob.of(in.readAllBytes());
    } catch (FileNotFoundException e) {
      // Its message is the path, and then the reason in brackets.
      String why = String.valueOf(e.getMessage()).replaceFirst("(?s).*\\((.*)\\)$", "$1");
      throw unreadable(path, new IOException(why.toLowerCase(Locale.ROOT), e));
    } catch (IOException e) {
      throw unreadable(path, e);
    }
  }

  private @Nullable BasicFileAttributes attributes(String path) {
    Known before = known.get(path);
    if (before == null && !TreePaths.normalize(path).equals(Optional.of(path))) {
      return null;
    }
    try {
      Path onDisk = before == null ? onDisk(path) : before.onDisk();
      // Most lookups of a module search miss, and this one does so without an exception.
      return before != null || Files.exists(onDisk)
          ? Files.readAttributes(onDisk, BasicFileAttributes.class)
          : null;
    } catch (IOException | InvalidPathException e) {
      return null;
    }
  }

  private UncheckedIOException unreadable(String path, IOException cause) {
    String why = cause instanceof AccessDeniedException ? "permission denied" : cause.getMessage();
    return new UncheckedIOException("cannot read " + label(path) + ": " + why, cause);
  }

  private static String fromTop(Path absolute) {
    return slashed(absolute.getRoot().relativize(absolute));
  }

  private static String slashed(Path path) {
    return path.toString().replace(path.getFileSystem().getSeparator(), "/");
  }
}
