package dev.kiln.engine.module;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds modules by name, for one run. */
public final class ModuleSearch {
  private static final String PLUGIN_PREFIX = "kcl_plugin";

  private record Import(Location folder, int dots, List<String> path) {}

  private final SearchPath search;
  private final Map<Import, Found> answers = new HashMap<>();
  private final Map<Location, List<Location>> packages = new HashMap<>();
  private final Map<Location, Optional<Location>> moduleRoots = new HashMap<>();

  private final Map<Location, Optional<Found.Stored>> stored = new HashMap<>();

  public ModuleSearch(SearchPath search) {
    this.search = search;
  }

  /** Returns the module that an import means. The files of a folder mostly repeat their imports. */
  Found first(Location folder, int dots, List<String> path) throws NotFound {
    if (dots == 0 && path.size() == 1 && search.system().contains(path.getFirst())) {
      return new Found.SystemModule(path.getFirst());
    }
    var asked = new Import(folder, dots, path);
    Found found = answers.get(asked);
    if (found == null) {
      found = find(folder, dots, path, false).getFirst();
      answers.put(asked, found);
    }
    return found;
  }

  /**
   * Returns the module that code in a folder means by so many dots and a path, followed by those
   * that it hides if {@code all} are wanted.
   */
  public List<Found> find(Location folder, int dots, List<String> path, boolean all)
      throws NotFound {
    Set<Found> found = new LinkedHashSet<>(dots == 0 ? builtIn(path) : List.of());
    List<Location> tried = new ArrayList<>();
    if (all || found.isEmpty()) {
      for (Location candidate : candidates(folder, dots, path)) {
        tried.add(candidate);
        Found.Stored match = at(candidate);
        if (match != null) {
          found.add(match);
          if (!all) {
            refuseAmbiguity(folder, dots, path, match);
            break;
          }
        }
      }
    }
    if (found.isEmpty()) {
      throw new NotFound(notFound(".".repeat(dots) + String.join(".", path), path, tried));
    }
    return List.copyOf(found);
  }

  /** Returns the names that may come next in an import of a file, after so many dots and a path. */
  public Set<String> next(Location file, int dots, List<String> path) {
    Set<String> names = new TreeSet<>();
    if (dots == 0) {
      String prefix = path.stream().map(name -> name + ".").collect(Collectors.joining());
      Stream.of(
              search.system().stream(),
              search.packages().keySet().stream(),
              search.plugins().stream().map(name -> PLUGIN_PREFIX + "." + name))
          .flatMap(modules -> modules)
          .filter(module -> module.startsWith(prefix))
          .forEach(module -> names.add(module.substring(prefix.length()).split("\\.", 2)[0]));
    }
    List<String> anyBelow = Stream.concat(path.stream(), Stream.of("_")).toList();
    for (Location candidate : candidates(file.parent(), dots, anyBelow)) {
      Location folder = candidate.parent();
      for (Tree.Entry entry : folder.area().tree().folder(folder.path()).orElse(List.of())) {
        if (entry.folder()) {
          names.add(entry.name());
        } else if (entry.name().matches(".*(?<!_test)\\.(k|data)")
            && !folder.child(entry.name()).key().equals(file.key())) {
          names.add(entry.name().substring(0, entry.name().lastIndexOf('.')));
        }
      }
    }
    names.removeIf(name -> !Parser.isIdentifier(name));
    return names;
  }

  private List<Found> builtIn(List<String> path) {
    List<Found> found = new ArrayList<>();
    String name = path.getLast();
    String whole = String.join(".", path);
    if (search.system().contains(whole)) {
      found.add(new Found.SystemModule(whole));
    }
    boolean prefixed = path.size() == 2 && path.getFirst().equals(PLUGIN_PREFIX);
    if ((path.size() == 1 || prefixed) && search.plugins().contains(name)) {
      found.add(new Found.PluginModule(name));
    }
    return found;
  }

  /** Returns the places to look at, without a file suffix. Those of libraries are not read yet. */
  private Collection<Location> candidates(Location folder, int dots, List<String> path) {
    String relative = String.join("/", path);
    if (dots > 0) {
      return TreePaths.resolve(folder.path(), "../".repeat(dots - 1) + relative).stream()
          .map(resolved -> new Location(folder.area(), resolved))
          .toList();
    }
    Set<Location> candidates = new LinkedHashSet<>();
    List<Location> own = roots(folder);
    Location offered = offered(path);
    if (offered != null && isNested(folder)) {
      candidates.add(offered);
    }
    for (Location root : own) {
      candidates.add(root.child(relative));
    }
    if (offered != null) {
      candidates.add(offered);
    } else if (at(own.getFirst().child(relative)) == null
        && search.isNamed().test(own.getFirst(), path.getFirst())) {
      candidates.add(own.getFirst().child(String.join("/", path.subList(1, path.size()))));
    }
    for (Area base : search.bases()) {
      candidates.add(new Location(base, base.root()).child(relative));
    }
    return candidates;
  }

  /** Tells whether a folder has a {@code kcl.mod} of its own, below the root of its package. */
  private boolean isNested(Location folder) {
    List<Location> own = roots(folder);
    return !own.getFirst().equals(own.getLast())
        && TreePaths.within(own.getLast().path(), own.getFirst().path());
  }

  /** Returns the warning for an import of a nested package that could also mean another module. */
  @Nullable Diagnostic doubt(Location folder, Stmt.Import statement, Found.Stored match) {
    if (statement.dots() > 0 || !isNested(folder)) {
      return null;
    }
    List<Location> own = roots(folder);
    String relative = String.join("/", statement.path());
    Found.Stored near = at(own.getFirst().child(relative));
    if (near == null) {
      return null;
    } else if (near.equals(match)) {
      boolean both = at(own.getLast().child(relative)) != null;
      return both ? Difference.ROOT_MODULE.at(statement.span()) : null;
    }
    return !folder.area().own() || near.location().key().equals(match.location().key())
        ? null
        : Diagnostic.warning(
            "this imports the dependency's %s, and not the copy in %s"
                .formatted(match.location().label(), near.location().label()),
            statement.span().place());
  }

  private @Nullable Location offered(List<String> path) {
    Area area = search.packages().get(path.getFirst());
    return area == null
        ? null
        : new Location(area, area.root()).child(String.join("/", path.subList(1, path.size())));
  }

  private List<Location> roots(Location folder) {
    Location top = new Location(folder.area(), folder.area().root());
    Optional<Location> nearest = moduleRoot(folder);
    return nearest.isPresent() ? List.of(nearest.get(), top) : List.of(top, folder);
  }

  /** Gives {@link Location#moduleRoot}, but looks at a folder that many lie below only once. */
  private Optional<Location> moduleRoot(Location folder) {
    Optional<Location> root = moduleRoots.get(folder);
    if (root == null) {
      root =
          folder.isModuleRoot()
              ? Optional.of(folder)
              : folder.path().isEmpty() ? Optional.empty() : moduleRoot(folder.parent());
      moduleRoots.put(folder, root);
    }
    return root;
  }

  private Found.@Nullable Stored at(Location place) {
    return stored.computeIfAbsent(place, this::look).orElse(null);
  }

  private Optional<Found.Stored> look(Location place) {
    String name = place.area().moduleName(place.path());
    List<Location> files = place.asPackage().orElse(null);
    if (files == null || files.isEmpty()) {
      for (String suffix : List.of(".k", ".data")) {
        Location file = new Location(place.area(), place.path() + suffix);
        if (file.file().isPresent()) {
          return Optional.of(new Found.Stored(name, file, false));
        }
      }
    }
    if (files == null) {
      return Optional.empty();
    }
    packages.put(place, files);
    return Optional.of(new Found.Stored(name, place, true));
  }

  /** Returns the files of a module. */
  List<Location> filesOf(Found.Stored module) {
    Location at = module.location();
    return module.folder() ? packages.computeIfAbsent(at, Location::packageFiles) : List.of(at);
  }

  private void refuseAmbiguity(Location folder, int dots, List<String> path, Found.Stored match) {
    Location offered = dots == 0 && folder.area().own() ? offered(path) : null;
    Found.Stored other = offered == null || !match.location().area().own() ? null : at(offered);
    if (other != null && !other.location().key().equals(match.location().key())) {
      throw new KclError(
              "both the source and a dependency offer `%s`: %s and %s"
                  .formatted(
                      String.join(".", path), match.location().label(), other.location().label()))
          .hint("rename one, or import the source's with a leading dot");
    }
  }

  private KclError notFound(String name, List<String> path, List<Location> tried) {
    if (path.getFirst().equals(PLUGIN_PREFIX)) {
      Set<String> plugins = new TreeSet<>(search.plugins());
      search.system().stream()
          .filter(module -> module.startsWith(PLUGIN_PREFIX + "."))
          .forEach(module -> plugins.add(module.substring(PLUGIN_PREFIX.length() + 1)));
      return new KclError("there is no plugin `" + path.getLast() + "`")
          .hint(Spelling.hint(path.getLast(), plugins));
    }
    if (tried.isEmpty()) {
      return new KclError("cannot find the module `" + name + "`: its dots leave the source");
    }
    String places = tried.stream().map(Location::label).collect(Collectors.joining(", "));
    return new KclError(
            "cannot find the module `%s`: there is no folder, .k file or .data file at %s"
                .formatted(name, places))
        .hint(nearest(path, tried));
  }

  /** Looks for a near miss of the first name of the path that does not exist. */
  private String nearest(List<String> path, List<Location> tried) {
    for (Location candidate : tried) {
      Location missing = candidate;
      for (int i = 1; i < path.size() && !missing.parent().isFolder(); i++) {
        missing = missing.parent();
      }
      List<String> names =
          missing.area().tree().folder(missing.parent().path()).orElse(List.of()).stream()
              .filter(entry -> entry.folder() || entry.name().matches(".*\\.(k|data)"))
              .map(entry -> entry.name().replaceFirst("\\.(k|data)$", ""))
              .toList();
      String hint = Spelling.hint(TreePaths.name(missing.path()), names);
      if (!hint.isEmpty()) {
        return hint;
      }
    }
    Set<String> names = new TreeSet<>(search.system());
    names.addAll(search.plugins());
    names.addAll(search.packages().keySet());
    return Spelling.hint(path.getFirst(), names);
  }
}
