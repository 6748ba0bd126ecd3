package dev.kiln.engine;

import dev.kiln.engine.host.Host;
import dev.kiln.engine.host.Plugin;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A program and how to run it. Paths are relative to the request's folder; one that starts with
 * {@code /} starts at the tree's root.
 */
public final class Request {
  /** The switches of {@code kcl run}. */
  public enum Flag {
    /** Leaves {@code None} out of the output ({@code -n}). */
    DISABLE_NONE,
    /** Sorts the output's keys ({@code -k}). */
    SORT_KEYS,
    /** Keeps names that start with {@code _} in the output ({@code -H}). */
    SHOW_HIDDEN,
    /** Holds numbers to 32 bits ({@code -r}). */
    STRICT_RANGE_CHECK,
    /** Debug mode ({@code -d}), in which the range check applies. */
    DEBUG,
    /** Makes errors of the mistakes that are else warnings ({@code --strict}). */
    STRICT,
    /** Lets {@link Output#explain} answer. The run is slower, and compiles all of its code anew. */
    TRACE
  }

  final Tree tree;
  final String folder;
  final List<String> files;
  final @Nullable String module;
  final List<String> settings;
  final Map<String, Mount> mounts;
  final Map<String, Mount> dependencies;
  final List<String> modulePaths;
  final List<Mount> libraries;
  final Map<String, @Nullable Object> arguments;
  final List<String> overrides;
  final List<String> selectors;
  final Set<Flag> flags;
  final List<Plugin> plugins;
  final Limits limits;
  final Host host;
  final @Nullable String series;

  /** An argument as it is typed after {@code -D name=}. */
  record Typed(String text) {}

  private Request(Builder from) {
    tree = from.tree;
    folder = from.folder;
    files = List.copyOf(from.files);
    module = from.module;
    settings = List.copyOf(from.settings);
    mounts = Collections.unmodifiableMap(new LinkedHashMap<>(from.mounts));
    dependencies = Collections.unmodifiableMap(new LinkedHashMap<>(from.dependencies));
    modulePaths = List.copyOf(from.modulePaths);
    libraries = List.copyOf(from.libraries);
    arguments = Collections.unmodifiableMap(new LinkedHashMap<>(from.arguments));
    overrides = List.copyOf(from.overrides);
    selectors = List.copyOf(from.selectors);
    flags = Set.copyOf(from.flags);
    plugins = List.copyOf(from.plugins);
    limits = from.limits;
    host = from.host;
    series = from.series;
  }

  /** Starts a request for a program in this tree. */
  public static Builder builder(Tree tree) {
    return new Builder(tree);
  }

  /** Collects the parts of a request. */
  public static final class Builder {
    private final Tree tree;
    private String folder = "";
    private final List<String> files = new ArrayList<>();
    private @Nullable String module;
    private final List<String> settings = new ArrayList<>();
    private final Map<String, Mount> mounts = new LinkedHashMap<>();
    private final Map<String, Mount> dependencies = new LinkedHashMap<>();
    private final List<String> modulePaths = new ArrayList<>();
    private final List<Mount> libraries = new ArrayList<>();
    private final Map<String, @Nullable Object> arguments = new LinkedHashMap<>();
    private final List<String> overrides = new ArrayList<>();
    private final List<String> selectors = new ArrayList<>();
    private final Set<Flag> flags = EnumSet.noneOf(Flag.class);
    private final List<Plugin> plugins = new ArrayList<>();
    private Limits limits = Limits.DEFAULT;
    private Host host = new Host() {};
    private @Nullable String series;

    private Builder(Tree tree) {
      this.tree = tree;
    }

    /** Sets the folder of the tree that the program runs in. The default is the root. */
    public Builder folder(String path) {
      folder = path;
      return this;
    }

    /**
     * Adds entry files or folders. With none, the entries are those of the settings, else of the
     * folder's {@code kcl.yaml}, else {@code [profile] entries} of its {@code kcl.mod}, else its
     * {@code .k} files.
     */
    public Builder files(List<String> paths) {
      files.addAll(paths);
      return this;
    }

    /** Runs the {@code main} lambda of a module, such as {@code a.b}, instead of entry files. */
    public Builder module(String name) {
      module = name;
      return this;
    }

    /** Adds settings files, as {@code -Y} does. */
    public Builder settings(List<String> paths) {
      settings.addAll(paths);
      return this;
    }

    /** Offers a package by name, as {@code -E} does. It wins over a dependency of that name. */
    public Builder mount(String name, Mount mount) {
      mounts.put(name, mount);
      return this;
    }

    /** Offers a package that {@code kcl.mod} asks for, directly or through another. */
    public Builder dependency(String name, Mount mount) {
      dependencies.put(name, mount);
      return this;
    }

    /** Adds folders that are searched, in order, for imports that nothing above resolves. */
    public Builder modulePaths(List<String> paths) {
      modulePaths.addAll(paths);
      return this;
    }

    /**
     * Adds a folder that is searched last, whose members are top-level modules. It is read only for
     * an import that nothing else resolves, so its tree may build its files on demand.
     */
    public Builder library(Mount library) {
      libraries.add(library);
      return this;
    }

    /**
     * Sets what {@code option(name)} returns: null, or a boolean, number, string, list or
     * string-keyed map. A string stays that string.
     */
    public Builder argument(String name, @Nullable Object value) {
      arguments.put(name, value);
      return this;
    }

    /** Sets an argument as {@code -D name=text} does: JSON if the text is JSON, else a string. */
    public Builder argumentText(String name, String text) {
      arguments.put(name, new Typed(text));
      return this;
    }

    /** Adds overrides, as {@code -O} does. */
    public Builder overrides(List<String> specs) {
      overrides.addAll(specs);
      return this;
    }

    /** Adds path selectors, as {@code -S} does. */
    public Builder selectors(List<String> paths) {
      selectors.addAll(paths);
      return this;
    }

    /** Turns a switch on. */
    public Builder flag(Flag flag) {
      flags.add(flag);
      return this;
    }

    /** Offers a plugin module. */
    public Builder plugin(Plugin plugin) {
      plugins.add(plugin);
      return this;
    }

    /** Sets the run's bounds. */
    public Builder limits(Limits limits) {
      this.limits = limits;
      return this;
    }

    /** Sets the effects that the program may have. The default grants only the clock. */
    public Builder host(Host host) {
      this.host = host;
      return this;
    }

    /**
     * Says that this run replaces the earlier ones of the same name, as a revision of a program
     * does. The engine then drops the code that only those needed. The result is the same without
     * it.
     */
    public Builder series(String name) {
      series = name;
      return this;
    }

    /** Returns the request. */
    public Request build() {
      return new Request(this);
    }
  }
}
