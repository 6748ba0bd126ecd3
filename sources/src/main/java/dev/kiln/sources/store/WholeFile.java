package dev.kiln.sources.store;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.concurrent.ThreadLocalRandom;

/** Writes a user's file so that it has either all of the new content, or what it had before. */
public final class WholeFile {
  private static final int MAX_LINKS = 40;

  private WholeFile() {}

  /**
   * Writes through links, and keeps the file's mode and owner. A device, a pipe or an open
   * descriptor such as {@code /dev/stdout} cannot be replaced, and is written as a stream.
   */
  public static void write(Path path, byte[] content) throws IOException {
    Path file = followed(path.toAbsolutePath());
    if (!Files.exists(file)) {
      create(file, content);
    } else if (isDescriptor(file) || !Files.isRegularFile(file)) {
      Files.write(file, content, WRITE, APPEND);
    } else if (!Files.isWritable(file)) {
      throw new AccessDeniedException(path.toString());
    } else if (hasOtherNames(file) || !replace(file, content)) {
      overwrite(file, content);
    }
  }

  /** Follows links one by one, as the last may point at a file that does not exist yet. */
  private static Path followed(Path start) throws IOException {
    Path file = start;
    for (int links = 0; Files.isSymbolicLink(file) && !isDescriptor(file); links++) {
      if (links == MAX_LINKS) {
        throw new FileSystemException(start.toString(), null, "its links form a loop");
      }
      file = file.resolveSibling(Files.readSymbolicLink(file));
    }
    return file;
  }

  private static boolean isDescriptor(Path file) throws IOException {
    Path folder = file.resolveSibling(".").toRealPath();
    return folder.startsWith("/proc") || folder.startsWith("/dev/fd");
  }

  private static boolean hasOtherNames(Path file) throws IOException {
    return file.getFileSystem().supportedFileAttributeViews().contains("unix")
        && (int) Files.getAttribute(file, "unix:nlink") > 1;
  }

  private static void create(Path file, byte[] content) throws IOException {
    Path draft = draftBeside(file);
    try {
      Files.write(draft, content, CREATE_NEW);
      Files.move(draft, file, ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /**
   * Returns false if no other file can take this one's place: its folder is read-only, it belongs
   * to another user, or it is a mount point, as a container's single file is.
   */
  private static boolean replace(Path file, byte[] content) throws IOException {
    if (!Files.isWritable(file.resolveSibling("."))) {
      return false;
    }
    // Only its owner can open a temporary file, so no one else holds it open when it is filled.
    Path draft = Files.createTempFile(file.resolveSibling("."), ".kiln-", "");
    try {
      Files.write(draft, content);
      try (FileChannel channel = FileChannel.open(draft, WRITE)) {
        channel.force(false);
      }
      try {
        copyRights(file, draft);
        Files.move(draft, file, ATOMIC_MOVE);
        return true;
      } catch (FileSystemException _) {
        return false;
      }
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static void copyRights(Path from, Path to) throws IOException {
    var view = Files.getFileAttributeView(to, PosixFileAttributeView.class);
    if (view != null) {
      PosixFileAttributes wanted = Files.readAttributes(from, PosixFileAttributes.class);
      view.setOwner(wanted.owner());
      view.setGroup(wanted.group());
      view.setPermissions(wanted.permissions());
    }
  }

  /** Cuts the file short only at the end, so that after a failure the old content has its room. */
  private static void overwrite(Path file, byte[] content) throws IOException {
    byte[] old = Files.readAllBytes(file);
    try (var out = new RandomAccessFile(file.toFile(), "rw")) {
      try {
        out.write(content);
        out.setLength(content.length);
      } catch (IOException e) {
        out.setLength(old.length);
        out.seek(0);
        out.write(old);
        throw e;
      }
    }
  }

  private static Path draftBeside(Path file) {
    return file.resolveSibling(".kiln-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
  }
}
