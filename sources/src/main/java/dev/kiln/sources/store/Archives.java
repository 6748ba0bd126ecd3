package dev.kiln.sources.store;

import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.jspecify.annotations.Nullable;

/** Tar archives, with or without gzip. */
public final class Archives {
  private static final int MAX_HEADER_BYTES = 1 << 20;
  private static final int RECORD_BYTES = 512;

  /** What becomes the root of an archive's tree. */
  public enum Root {
    AS_IT_IS,
    /** The folder that holds everything, as a Helm chart has one. */
    TOP_FOLDER;

    private String path(String entry) {
      return this == AS_IT_IS ? entry : TreeLayout.inside(entry).replaceFirst("^[^/]*/", "");
    }
  }

  private Archives() {}

  /**
   * Unpacks an archive in memory, so to at most {@link SourceLimits#MEMORY_BYTES}.
   *
   * @throws SourceException if it is damaged, past the limits, or has an entry that leaves it
   */
  public static Snapshot unpack(byte[] archive, SourceLimits limits) {
    long bytes = Math.min(limits.bytes(), SourceLimits.MEMORY_BYTES);
    var bounded = new SourceLimits(bytes, limits.files(), limits.timeout());
    var packed = new ByteArrayOutputStream();
    var writer = new TreeWriter(packed, bounded);
    try {
      read(new ByteArrayInputStream(archive), writer, bounded);
      writer.finish();
      return new PackedTree(ByteBuffer.wrap(packed.toByteArray())).toSnapshot();
    } catch (IOException e) {
      throw SourceException.invalid("not a whole tar or tar.gz archive: " + describe(e));
    }
  }

  /** Returns a tar.gz of a tree. Equal trees give equal bytes. */
  public static byte[] pack(Snapshot tree) {
    var bytes = new ByteArrayOutputStream();
    try (var tar = new TarArchiveOutputStream(new GZIPOutputStream(bytes), "UTF-8")) {
      tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
      for (var file : tree.files().entrySet()) {
        var entry = new TarArchiveEntry(file.getKey());
        entry.setSize(file.getValue().size());
        entry.setModTime(0);
        tar.putArchiveEntry(entry);
        tar.write(file.getValue().bytes());
        tar.closeArchiveEntry();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Reads an archive into a tree. Its first bytes tell whether it is compressed. */
  public static void read(InputStream archive, TreeWriter tree, SourceLimits limits)
      throws IOException {
    read(archive, Root.AS_IT_IS, tree, limits);
  }

  /** Does the same with a file. */
  public static void read(Path archive, Root root, TreeWriter tree, SourceLimits limits)
      throws IOException {
    try (InputStream in = Files.newInputStream(archive)) {
      read(in, root, tree, limits);
    }
  }

  private static void read(InputStream archive, Root root, TreeWriter tree, SourceLimits limits)
      throws IOException {
    var buffered = new BufferedInputStream(archive);
    buffered.mark(2);
    boolean gzip = buffered.read() == 0x1f && buffered.read() == 0x8b;
    buffered.reset();
    long headers = 4L * RECORD_BYTES * limits.files();
    var plain =
        new BoundedStream(
            gzip ? new GZIPInputStream(buffered) : buffered,
            "the archive",
            limits.bytes() + headers);
    // Names and other headers are held in memory, so they have a bound of their own.
    var part = new BoundedStream(plain, "a header of the archive", MAX_HEADER_BYTES);
    var tar = new TarArchiveInputStream(part, "UTF-8");
    while (true) {
      part.allow(MAX_HEADER_BYTES);
      long header = Math.ceilDiv(plain.count(), RECORD_BYTES) * RECORD_BYTES;
      TarArchiveEntry entry = next(tar);
      if (entry == null) {
        // An archive cut between two entries looks whole but for its closing record.
        if (plain.count() < header + RECORD_BYTES) {
          throw new IOException("it has no end marker");
        }
        plain.transferTo(OutputStream.nullOutputStream());
        return;
      }
      part.allow(Long.MAX_VALUE);
      add(entry, root, tar, tree);
    }
  }

  private static @Nullable TarArchiveEntry next(TarArchiveInputStream tar) throws IOException {
    try {
      TarArchiveEntry entry = tar.getNextEntry();
      if (entry != null && !entry.isCheckSumOK()) {
        throw new IOException("a header is damaged");
      }
      return entry;
    } catch (IllegalArgumentException | StackOverflowError e) {
      // The reader recurses once for each extended header in a row.
      throw new IOException("a header is damaged", e);
    }
  }

  private static void add(TarArchiveEntry entry, Root root, InputStream content, TreeWriter tree)
      throws IOException {
    String name = entry.isDirectory() ? entry.getName() : root.path(entry.getName());
    if (entry.isSymbolicLink()) {
      tree.link(name, entry.getLinkName());
    } else if (entry.isLink()) {
      // A hard link names its target from the root.
      long depth = TreeLayout.inside(name).chars().filter(c -> c == '/').count();
      tree.link(
          name, "../".repeat((int) depth) + TreeLayout.inside(root.path(entry.getLinkName())));
    } else if (entry.isDirectory()) {
      if (TreePaths.normalize(name).isEmpty()) {
        throw SourceException.invalid("the entry `" + name + "` leaves its tree");
      }
    } else if (entry.isFIFO() || entry.isBlockDevice() || entry.isCharacterDevice()) {
      throw SourceException.invalid("the entry `" + name + "` is not a file, folder or link");
    } else if (!TreePaths.name(name).startsWith("._")) {
      // The tar of macOS adds `._main.k` beside `main.k`, for its extended attributes.
      tree.file(name, entry.getRealSize(), content);
    }
  }

  private static String describe(IOException e) {
    return e.getMessage() == null ? "it is cut short" : e.getMessage();
  }
}
