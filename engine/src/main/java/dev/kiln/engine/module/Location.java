package dev.kiln.engine.module;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file or a folder of an area. */
public record Location(Area area, String path) {
  /** A broken link with such a name stood for a file. Any other may have stood for a folder. */
  private static final Pattern FILE_NAME =
      Pattern.compile(
          "(?s).*\\.(k|data|mod|lock|ya?ml|json|toml|xml|md|rst|txt|html|sh|py|env|png|svg)");

  public String label() {
    return area.label(path);
  }

  public Location parent() {
    return new Location(area, TreePaths.parent(path));
  }

  public Location child(String name) {
    return new Location(area, TreePaths.join(path, name));
  }

  /** Returns the place that a user's path names from this folder. */
  public Location resolve(String written, @Nullable Span span) {
    return new Location(
        area,
        TreePaths.resolve(path, written)
            .orElseThrow(() -> new KclError("the path `" + written + "` leaves the source", span)));
  }

  public boolean isFolder() {
    boolean found = area.tree().isFolder(path);
    if (!found) {
      refuseBrokenLink(true);
    }
    return found;
  }

  public Optional<Blob> file() {
    return unlessBrokenLink(area.tree().file(path));
  }

  /** Returns the file without decrypting it. */
  public Optional<Blob> stored() {
    return unlessBrokenLink(area.tree().stored(path));
  }

  private Optional<Blob> unlessBrokenLink(Optional<Blob> found) {
    if (found.isEmpty()) {
      refuseBrokenLink(false);
    }
    return found;
  }

  /** Fails if only a link to nothing keeps a folder, or else a file, from being here. */
  public void refuseBrokenLink(boolean folder) {
    String link = area.tree().brokenLink(path).orElse(null);
    if (link != null && ((!folder && link.equals(path)) || !FILE_NAME.matcher(link).matches())) {
      throw new KclError("`" + area.label(link) + "` is a link whose target does not exist")
          .hint("point it at the target's new name, or delete it");
    }
  }

  /** Returns the files that make this folder a package: no tests, and none that start with _. */
  public List<Location> packageFiles() {
    return files(Location::isOfPackage);
  }

  /** Returns {@link #packageFiles} from one look at the folder, or nothing if there is none. */
  Optional<List<Location>> asPackage() {
    List<Tree.Entry> entries = area.tree().folder(path).orElse(null);
    if (entries == null) {
      refuseBrokenLink(true);
      return Optional.empty();
    }
    return Optional.of(files(entries, Location::isOfPackage));
  }

  private static boolean isOfPackage(String name) {
    return !name.startsWith("_") && !name.endsWith("_test.k");
  }

  /** Returns this folder's KCL files whose names pass a test. */
  public List<Location> files(Predicate<String> test) {
    return files(area.tree().folder(path).orElse(List.of()), test);
  }

  private List<Location> files(List<Tree.Entry> entries, Predicate<String> test) {
    List<Location> files = new ArrayList<>();
    for (Tree.Entry entry : entries) {
      if (!entry.folder() && entry.name().endsWith(".k") && test.test(entry.name())) {
        files.add(child(entry.name()));
      }
    }
    return files;
  }

  /** Returns the nearest folder, from this one upwards, that has a {@code kcl.mod}. */
  public Optional<Location> moduleRoot() {
    for (Location folder = this; ; folder = folder.parent()) {
      if (folder.isModuleRoot()) {
        return Optional.of(folder);
      }
      if (folder.path.isEmpty()) {
        return Optional.empty();
      }
    }
  }

  boolean isModuleRoot() {
    return (!area.own() && path.equals(area.root())) || child("kcl.mod").file().isPresent();
  }

  /** Identifies the place, by whichever area it was reached. */
  record Key(Tree tree, String path) {}

  Key key() {
    return new Key(area.tree(), path);
  }
}
