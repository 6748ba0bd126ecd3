package dev.kiln.engine.compile;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.host.HostFiles;
import dev.kiln.engine.module.Area;
import dev.kiln.engine.module.Location;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.TreePaths;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A program's trees as a file system. The source is at the root, and a package of another tree is
 * at {@code /@name}. Changes go to an overlay in memory, or to the host's files if it grants them.
 */
public final class TreeFiles implements HostFiles {
  /** What the program has put at a path. It hides all that the trees have there and below. */
  private sealed interface Change {}

  private record Written(Blob content) implements Change {}

  private record Created() implements Change {}

  private record Deleted() implements Change {}

  private final Area source;
  private final Map<String, Area> packages;
  private final @Nullable HostFiles host;
  private final Budget budget;
  private final TreeMap<String, Change> overlay = new TreeMap<>();

  public TreeFiles(
      Area source, Map<String, Area> packages, @Nullable HostFiles host, Budget budget) {
    this.source = source;
    this.packages = packages;
    this.host = host;
    this.budget = budget;
  }

  /** Returns the absolute path of a place. */
  public static String pathOf(Location location) {
    return "/" + (location.area().foreign() ? location.label() : location.path());
  }

  /** Returns the place in a tree that an absolute, normal path names. */
  public Location locate(String path) {
    String[] parts = path.substring(1).split("/", 2);
    Area area = parts[0].startsWith("@") ? packages.get(parts[0].substring(1)) : null;
    return area == null
        ? new Location(source, path.substring(1))
        : new Location(area, area.root()).child(parts.length > 1 ? parts[1] : "");
  }

  private @Nullable HostFiles hostOf(String path) {
    return locate(path).area().foreign() ? null : host;
  }

  private boolean isHidden(String path) {
    for (String at = path; !at.isEmpty() && !overlay.isEmpty(); at = TreePaths.parent(at)) {
      if (overlay.containsKey(at)) {
        return true;
      }
    }
    return overlay.containsKey("/");
  }

  private Optional<Blob> stored(String path) {
    return isHidden(path) ? Optional.empty() : locate(path).file();
  }

  @Override
  public boolean isFolder(String path) {
    HostFiles real = hostOf(path);
    if (real != null) {
      boolean found = real.isFolder(path);
      if (!found) {
        locate(path).refuseBrokenLink(true);
      }
      return found;
    }
    return overlay.get(path) instanceof Created || (!isHidden(path) && locate(path).isFolder());
  }

  @Override
  public OptionalLong size(String path) {
    HostFiles real = hostOf(path);
    if (real == null && isHidden(path)) {
      return overlay.get(path) instanceof Written written
          ? OptionalLong.of(written.content.size())
          : OptionalLong.empty();
    }
    Location place = locate(path);
    OptionalLong size = real != null ? real.size(path) : place.area().tree().size(place.path());
    if (size.isEmpty()) {
      place.refuseBrokenLink(false);
    }
    return size;
  }

  @Override
  public List<String> list(String path) throws IOException {
    HostFiles real = hostOf(path);
    if (real != null) {
      return real.list(path);
    }
    Set<String> names = new TreeSet<>();
    if (!isHidden(path)) {
      Location folder = locate(path);
      folder
          .area()
          .tree()
          .folder(folder.path())
          .orElse(List.of())
          .forEach(e -> names.add(e.name()));
    }
    String prefix = prefix(path);
    below(path)
        .forEach((changed, change) -> {
          budget.work(1);
          String name = changed.substring(prefix.length());
          if (change instanceof Deleted) {
            names.remove(name);
          } else if (!name.contains("/")) {
            names.add(name);
          }
        });
    return List.copyOf(names);
  }

  private static String prefix(String folder) {
    return folder.equals("/") ? folder : folder + "/";
  }

  private Map<String, Change> below(String folder) {
    return overlay.subMap(prefix(folder), false, prefix(folder) + Character.MAX_VALUE, true);
  }

  @Override
  public byte[] read(String path) throws IOException {
    HostFiles real = hostOf(path);
    if (real != null) {
      return real.read(path);
    }
    if (isFolder(path)) {
      throw new IOException("it is a folder");
    }
    return overlay.get(path) instanceof Written written
        ? written.content.bytes()
        : stored(path).orElseThrow(() -> new NoSuchFileException(path)).bytes();
  }

  @Override
  public void write(String path, byte[] content, boolean append) throws IOException {
    HostFiles real = hostOf(path);
    if (real != null) {
      real.write(path, content, append);
      return;
    }
    if (isFolder(path)) {
      throw new IOException("it is a folder");
    }
    if (!isFolder(parent(path))) {
      throw new NoSuchFileException(path);
    }
    byte[] before = append && size(path).isPresent() ? read(path) : new byte[0];
    budget.allocate((long) before.length + content.length, 1);
    byte[] whole = Arrays.copyOf(before, before.length + content.length);
    System.arraycopy(content, 0, whole, before.length, content.length);
    change(path, new Written(Blob.of(whole)));
  }

  private static String parent(String path) {
    return "/" + TreePaths.parent(path.substring(1));
  }

  private void change(String path, Change change) {
    budget.allocate(path.length() + 64L, 2);
    budget.retain(
        2L * path.length() + 128 + (change instanceof Written file ? file.content.size() : 0));
    below(path).clear();
    overlay.put(path, change);
  }

  @Override
  public void createFolder(String path) throws IOException {
    HostFiles real = hostOf(path);
    if (real != null) {
      real.createFolder(path);
    } else if (size(path).isPresent()) {
      throw new IOException("a file is in the way");
    } else if (!isFolder(path)) {
      if (!path.equals("/")) {
        createFolder(parent(path));
      }
      change(path, new Created());
    }
  }

  @Override
  public void delete(String path) throws IOException {
    HostFiles real = hostOf(path);
    if (real != null) {
      real.delete(path);
    } else {
      change(path, new Deleted());
    }
  }

  @Override
  public void copy(String from, String to) throws IOException {
    HostFiles real = hostOf(from);
    if (real != null && hostOf(to) != null) {
      real.copy(from, to);
    } else {
      write(to, read(from), false);
    }
  }

  @Override
  public void move(String from, String to) throws IOException {
    HostFiles real = hostOf(from);
    if (real != null && hostOf(to) != null) {
      real.move(from, to);
      return;
    }
    if (isFolder(from)) {
      createFolder(to);
      for (String name : list(from)) {
        move(prefix(from) + name, prefix(to) + name);
      }
    } else {
      write(to, read(from), false);
    }
    if (!from.equals(to)) {
      delete(from);
    }
  }
}
