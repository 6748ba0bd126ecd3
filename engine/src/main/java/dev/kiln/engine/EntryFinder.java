package dev.kiln.engine;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.compile.Settings;
import dev.kiln.engine.compile.TreeFiles;
import dev.kiln.engine.module.Area;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.module.Location;
import dev.kiln.engine.module.NotFound;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.stdlib.Glob;
import dev.kiln.engine.tree.TreePaths;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the files that an entry names: a file, a package, or the matches of a pattern.
 *
 * @param home the folder that the program runs in
 * @param packages what {@code ${name:KCL_MOD}} can name
 */
record EntryFinder(Location home, Map<String, Area> packages, TreeFiles files, Budget budget) {
  private static final Pattern ROOT_VARIABLE =
      Pattern.compile("\\$\\{(?:([^:}]+):)?KCL_MOD\\}/?(.*)");

  List<Location> expand(Settings.Entry entry) throws NotFound {
    Location place = locate(entry);
    if (place.file().isPresent()) {
      return List.of(place);
    }
    if (place.isFolder()) {
      return place.packageFiles();
    }
    List<Location> matches = Glob.isPattern(entry.path()) ? glob(place) : List.of();
    if (matches.isEmpty()) {
      List<String> near =
          place.parent().files(_ -> true).stream().map(f -> TreePaths.name(f.path())).toList();
      throw new NotFound(
          new KclError("cannot find the entry file " + place.label(), entry.span())
              .hint(Spelling.hint(TreePaths.name(place.path()), near)));
    }
    return matches;
  }

  private List<Location> glob(Location pattern) {
    try {
      return Glob.find(files, TreeFiles.pathOf(pattern), budget).stream()
          .filter(path -> path.endsWith(".k") && !path.endsWith("_test.k"))
          .map(files::locate)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A path of a settings file starts at the working folder, or else at the file's own. */
  private Location locate(Settings.Entry entry) throws NotFound {
    Matcher variable = ROOT_VARIABLE.matcher(entry.path());
    if (!variable.matches()) {
      Location usual =
          TreePaths.resolve(home.path(), entry.path())
              .map(p -> new Location(home.area(), p))
              .orElse(null);
      return usual != null && (usual.isFolder() || usual.file().isPresent())
          ? usual
          : entry.base().resolve(entry.path(), entry.span());
    }
    String name = variable.group(1);
    if (name == null || name.equals(LoadedModule.MAIN)) {
      return entry
          .base()
          .moduleRoot()
          .orElse(entry.base())
          .resolve(variable.group(2), entry.span());
    }
    Area area = packages.get(name.replace('-', '_'));
    if (area == null) {
      throw new NotFound(
          new KclError(
                  "the entry `" + entry.path() + "` names no dependency or mount", entry.span())
              .hint(Spelling.hint(name, packages.keySet())));
    }
    return new Location(area, area.root()).resolve(variable.group(2), entry.span());
  }
}
