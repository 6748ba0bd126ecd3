package dev.kiln.engine;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.compile.ModFile;
import dev.kiln.engine.compile.Settings;
import dev.kiln.engine.compile.TreeFiles;
import dev.kiln.engine.compile.TypedText;
import dev.kiln.engine.diagnostic.Cause;
import dev.kiln.engine.eval.Environment;
import dev.kiln.engine.format.JavaValues;
import dev.kiln.engine.host.HostFiles;
import dev.kiln.engine.host.Plugin;
import dev.kiln.engine.module.Area;
import dev.kiln.engine.module.ImportGraph;
import dev.kiln.engine.module.Location;
import dev.kiln.engine.module.NotFound;
import dev.kiln.engine.module.SearchPath;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.stdlib.StandardLibrary;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.TreePaths;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A request with its settings read: the entry files, where imports are found, and the options. */
final class Program implements Environment.Workspace {
  private static final Pattern VENDORED = Pattern.compile("(?s)(.*/)?vendor/[^/]+_.+");

  /** The folder whose {@code kcl.yaml} and profile apply. */
  final Location home;

  private final Request request;
  private final Settings settings;
  private final Budget budget;
  private final Location folder;
  private final Map<String, Area> packages = new LinkedHashMap<>();
  private final List<String> named;
  private final TreeFiles files;
  private final Map<String, Location> loaded = new HashMap<>();
  private Area source;

  Program(Request request, Budget budget) throws NotFound {
    this.request = request;
    this.budget = budget;
    var whole = new Area("", request.tree, "", true, false);
    folder = new Location(whole, "").resolve(request.folder, null);
    if (!folder.isFolder()) {
      throw new NotFound(new KclError("there is no folder `" + request.folder + "`"));
    }
    Location only =
        request.files.size() == 1 ? folder.resolve(request.files.getFirst(), null) : null;
    boolean isHome = only != null && only.isFolder();
    home = only != null && isHome ? only : folder;
    named = isHome ? List.of() : request.files;
    settings = readSettings();
    request.dependencies.forEach(this::offer);
    settings
        .packages()
        .forEach((name, entry) -> {
          String path = entry.base().resolve(entry.path(), entry.span()).path();
          offer(name, new Mount(request.tree, path));
        });
    request.mounts.forEach(this::offer);
    files = new TreeFiles(whole, packages, request.host.files().orElse(null), budget);
    source = rootedAt(home);
  }

  private Settings readSettings() {
    Settings read = new Settings(budget);
    if (named.isEmpty()) {
      read.readProfile(home);
    }
    if (request.settings.isEmpty() && home.child("kcl.yaml").file().isPresent()) {
      read.read(home.child("kcl.yaml"));
    }
    request.settings.forEach(path -> read.read(folder.resolve(path, null)));
    return read;
  }

  private void offer(String written, Mount mount) {
    String name = written.replace('-', '_');
    if (!Parser.isIdentifier(name)) {
      throw new KclError("`" + written + "` cannot name a package")
          .hint("a name is a KCL identifier: letters, digits and `_`, and no digit first");
    }
    packages.put(name, area(name, mount));
  }

  private Area area(String name, Mount mount) {
    String root =
        TreePaths.normalize(mount.path())
            .orElseThrow(() -> new KclError("the path `" + mount.path() + "` leaves its tree"));
    return new Area(name, mount.tree(), root, false, !mount.tree().equals(request.tree));
  }

  private Area rootedAt(Location start) {
    return new Area("", request.tree, start.moduleRoot().orElse(start).path(), true, false);
  }

  /** Returns the entry files, each once. The first of them decides the program's root. */
  List<Location> entries() throws NotFound {
    var finder = new EntryFinder(home, packages, files, budget);
    Set<Location> found = new LinkedHashSet<>();
    if (named.isEmpty() || !request.settings.isEmpty()) {
      for (Settings.Entry entry : settings.entries()) {
        found.addAll(finder.expand(entry));
      }
    }
    for (String path : named) {
      found.addAll(finder.expand(new Settings.Entry(path, folder, null)));
    }
    if (named.isEmpty() && settings.entries().isEmpty()) {
      found.addAll(home.packageFiles());
    }
    if (found.isEmpty()) {
      String where = home.label().isEmpty() ? "the program's folder" : home.label();
      throw new NotFound(
          new KclError("there are no .k files to run in " + where)
              .hint(
                  request.settings.isEmpty()
                      ? ""
                      : "and the settings file names none under `kcl_cli_configs`"));
    }
    Location first = found.iterator().next();
    if (first.area().own()) {
      source = rootedAt(first.parent());
    }
    return found.stream().map(this::rooted).toList();
  }

  /** Tells whether the request or its settings name the entries, or else they are a folder's. */
  boolean namesEntries() {
    return !named.isEmpty() || !settings.entries().isEmpty();
  }

  /** Returns a place of the source as one whose imports start at the program's root. */
  Location rooted(Location place) {
    return place.area().own() ? new Location(source, place.path()) : place;
  }

  SearchPath searchPath() {
    List<Area> bases = new ArrayList<>();
    for (String path : request.modulePaths) {
      Location base = folder.resolve(path, null);
      if (!base.isFolder()) {
        throw new KclError("the module path `" + path + "` is not a folder");
      }
      bases.add(new Area("", request.tree, base.path(), true, false));
    }
    request.libraries.forEach(library -> bases.add(area("", library)));
    Map<Location, ModFile> mods = new HashMap<>();
    return new SearchPath(
        StandardLibrary.INSTANCE.moduleNames(),
        plugins().keySet(),
        packages,
        bases,
        (root, name) -> mods.computeIfAbsent(root, _ -> new ModFile(root, budget)).isNamed(name));
  }

  private Map<String, Plugin> plugins() {
    Map<String, Plugin> plugins = new HashMap<>();
    request.plugins.forEach(plugin -> plugins.putIfAbsent(plugin.name(), plugin));
    return plugins;
  }

  @Nullable String outputFile() {
    return settings.output();
  }

  List<String> overrides() {
    return Stream.concat(settings.overrides().stream(), request.overrides.stream()).toList();
  }

  List<String> selectors() {
    return request.selectors.isEmpty() ? settings.selectors() : request.selectors;
  }

  boolean has(Request.Flag flag) {
    return request.flags.contains(flag) || settings.isOn(flag.name().toLowerCase(Locale.ROOT));
  }

  /** Returns where the settings give each of their overrides, unless the request gives it too. */
  Map<String, Span> overridePlaces() {
    Map<String, Span> places = new HashMap<>(settings.overridePlaces());
    places.keySet().removeAll(request.overrides);
    return places;
  }

  /** Returns the places that give each argument. The last has won. */
  Map<String, List<Span>> argumentPlaces() {
    Map<String, List<Span>> places = new HashMap<>();
    settings.optionPlaces().forEach((name, spans) -> places.put(name, new ArrayList<>(spans)));
    request.arguments.forEach((name, value) -> {
      String text = value instanceof Request.Typed typed ? name + "=" + typed.text() : name;
      places
          .computeIfAbsent(name, _ -> new ArrayList<>())
          .add(new Span(new SourceFile(Cause.ARGUMENT, text), 0, 0));
    });
    return places;
  }

  /** Returns what a run of loaded modules is given. */
  Environment environment(ImportGraph graph) {
    loaded.putAll(graph.locations());
    Map<String, Environment.Argument> options = new HashMap<>(settings.options());
    request.arguments.forEach((name, value) ->
        options.put(
            name,
            value instanceof Request.Typed typed
                ? TypedText.read(name, typed.text(), budget)
                : new Environment.Argument(JavaValues.from(value, budget))));
    Set<String> main = new HashSet<>();
    graph.modules().getLast().files().forEach(file -> main.add(file.source().label()));
    return new Environment(
        request.host,
        options,
        plugins(),
        file -> main.contains(file.label()),
        file -> loaded.getOrDefault(file.label(), home).area().own(),
        this,
        has(Request.Flag.STRICT_RANGE_CHECK) && has(Request.Flag.DEBUG));
  }

  @Override
  public HostFiles files() {
    return files;
  }

  @Override
  public String folder() {
    return TreeFiles.pathOf(home);
  }

  @Override
  public Location locate(String written) {
    Location place = home.resolve(written, null);
    return written.startsWith("/") ? files.locate("/" + place.path()) : place;
  }

  @Override
  public Optional<Location> mount(String name) {
    return Optional.ofNullable(packages.get(name.replace('-', '_')))
        .map(area -> new Location(area, area.root()));
  }

  @Override
  public boolean isCopiedPackage(String path) {
    for (Area area : packages.values()) {
      if ((area.foreign() || VENDORED.matcher(area.root()).matches())
          && TreeFiles.pathOf(new Location(area, area.root())).equals(path)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public String root() {
    return "/" + source.root();
  }

  @Override
  public String pathOf(SourceFile file) {
    return TreeFiles.pathOf(loaded.getOrDefault(file.label(), home));
  }
}
