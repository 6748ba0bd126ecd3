package dev.kiln.sources.mod;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.store.Walk;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Finds the package that a dependency means in a repository, artifact or folder that may hold many.
 *
 * @param reader gives the {@code kcl.mod} of a folder
 */
record PackageSearch(Function<Mount, Optional<ModFile>> reader) {
  Mount find(Requirement wanted, Mount whole) {
    // Where kcl adds one package of many, it writes a `version`, and lets the key be the name.
    boolean named = !wanted.packageName().isEmpty();
    if (!named && wanted.version().isEmpty()) {
      return whole;
    }
    String name = named ? wanted.packageName() : wanted.name();
    if (reader.apply(whole).filter(own -> own.about("name").equals(name)).isPresent()) {
      return whole;
    }
    List<String> versions = new ArrayList<>();
    for (Mount folder : packageFolders(whole)) {
      Optional<ModFile> mod = readable(folder).filter(each -> each.about("name").equals(name));
      if (mod.isPresent()) {
        if (wanted.version().isEmpty() || wanted.version().equals(mod.get().about("version"))) {
          return folder;
        }
        versions.add(mod.get().about("version"));
      }
    }
    if (!versions.isEmpty()) {
      throw SourceException.invalid(
          "`%s` is there in %s, not %s"
              .formatted(name, String.join(", ", versions), wanted.version()));
    } else if (named) {
      throw SourceException.invalid("no kcl.mod there names the package `" + name + "`");
    }
    return whole;
  }

  private static List<Mount> packageFolders(Mount whole) {
    List<Mount> folders = new ArrayList<>();
    Tree tree = whole.tree();
    Walk.files(
        whole,
        path ->
            TreePaths.name(path).equals(ModFile.NAME)
                || tree.folder(TreePaths.join(whole.path(), path)).isPresent(),
        (path, _) ->
            folders.add(new Mount(tree, TreePaths.join(whole.path(), TreePaths.parent(path)))));
    return folders;
  }

  /** A broken package elsewhere in a repository does not hide the one that is wanted. */
  private Optional<ModFile> readable(Mount folder) {
    try {
      return reader.apply(folder);
    } catch (SourceException _) {
      return Optional.empty();
    }
  }
}
