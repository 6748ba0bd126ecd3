package dev.kiln.cli.program;

import dev.kiln.engine.host.HostFiles;
import dev.kiln.engine.tree.Blob;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.sops.Decryption;
import dev.kiln.sources.store.WholeFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The machine's own files, for the {@code file} module. With keys, SOPS files read as plain text.
 */
final class DiskFiles implements HostFiles {
  private final FolderTree disk;
  private final @Nullable Decryption decryption;

  DiskFiles(FolderTree disk, @Nullable Decryption decryption) {
    this.disk = disk;
    this.decryption = decryption;
  }

  private static Path path(String path) throws IOException {
    try {
      return Path.of(path);
    } catch (InvalidPathException e) {
      throw new IOException("the name is not valid here", e);
    }
  }

  @Override
  public boolean isFolder(String path) {
    try {
      return Files.isDirectory(path(path));
    } catch (IOException _) {
      return false;
    }
  }

  @Override
  public OptionalLong size(String path) {
    try {
      return isFolder(path) ? OptionalLong.empty() : OptionalLong.of(Files.size(path(path)));
    } catch (IOException _) {
      return OptionalLong.empty();
    }
  }

  @Override
  public List<String> list(String path) throws IOException {
    try (Stream<Path> members = Files.list(path(path))) {
      return members.map(member -> member.getFileName().toString()).sorted().toList();
    }
  }

  @Override
  public byte[] read(String path) throws IOException {
    byte[] stored = Files.readAllBytes(path(path));
    return decryption == null
        ? stored
        : decryption.read(disk.label(path.substring(1)), Blob.of(stored)).bytes();
  }

  /** The copy of an encrypted file is encrypted too. */
  @Override
  public void copy(String from, String to) throws IOException {
    write(to, Files.readAllBytes(path(from)), false);
  }

  @Override
  public void write(String path, byte[] content, boolean append) throws IOException {
    if (append) {
      Files.write(path(path), content, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } else {
      WholeFile.write(path(path), content);
    }
  }

  @Override
  public void createFolder(String path) throws IOException {
    Files.createDirectories(path(path));
  }

  @Override
  public void delete(String path) throws IOException {
    Files.delete(path(path));
  }

  @Override
  public void move(String from, String to) throws IOException {
    Files.move(path(from), path(to), StandardCopyOption.REPLACE_EXISTING);
  }
}
