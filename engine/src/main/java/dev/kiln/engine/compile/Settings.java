package dev.kiln.engine.compile;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.eval.Environment.Argument;
import dev.kiln.engine.format.YamlReader;
import dev.kiln.engine.module.Location;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What settings files and the {@code [profile]} of {@code kcl.mod} ask of a run. Later ones win.
 */
public final class Settings {
  private static final List<String> SWITCHES =
      List.of("disable_none", "sort_keys", "show_hidden", "strict_range_check", "debug");

  /** The keys that only {@code kcl} acts on. None of them changes a value of the result. */
  private static final List<String> PASSED_OVER =
      List.of(
          "verbose",
          "fast_eval",
          "include_schema_type_path",
          "no_style",
          "vendor",
          "format",
          "error_format");

  private static final List<String> KEYS =
      Stream.of(
              List.of(
                  "files",
                  "file",
                  "entries",
                  "overrides",
                  "path_selector",
                  "selectors",
                  "package_maps",
                  "output"),
              SWITCHES,
              PASSED_OVER)
          .flatMap(List::stream)
          .toList();

  /** The two names of a profile's list of {@code name=value}. */
  private static final List<String> ARGUMENTS = List.of("arguments", "options");

  /** An entry file as it is written, the folder of what names it, and where that does. */
  public record Entry(String path, Location base, @Nullable Span span) {}

  private final Budget budget;
  private final List<Entry> entries = new ArrayList<>();
  private final Map<String, Argument> options = new LinkedHashMap<>();
  private final Map<String, List<Span>> optionPlaces = new HashMap<>();
  private final Map<String, Entry> packages = new LinkedHashMap<>();
  private final List<String> overrides = new ArrayList<>();
  private final Map<String, Span> overridePlaces = new HashMap<>();
  private final List<String> selectors = new ArrayList<>();
  private final Set<String> switches = new HashSet<>();

  private @Nullable String output;

  public Settings(Budget budget) {
    this.budget = budget;
  }

  /** Reads a file in the format of {@code kcl.yaml}. */
  public void read(Location location) {
    Blob blob =
        location
            .file()
            .orElseThrow(() -> new KclError("there is no settings file " + location.label()));
    SourceFile file = SourceFile.decode(location.label(), blob);
    List<Object> documents = YamlReader.read(file, budget);
    List<Object> texts = YamlReader.readAsText(file, budget);
    for (int i = 0; i < documents.size(); i++) {
      Dict root = mapping(documents.get(i), "a settings file", file.at(1, 1));
      Span top = Objects.requireNonNullElse(root.origin(), file.at(1, 1));
      if (root.get("apiVersion") != null && root.get("kind") != null) {
        throw new KclError("this is a Kubernetes object, and no settings file", top)
            .hint("for a KclSource, run `kiln render -f FILE`");
      }
      requireKnown(root, List.of("kcl_cli_configs", "kcl_options"), "a settings file", _ -> top);
      Dict configs = mapping(root.get("kcl_cli_configs"), "`kcl_cli_configs`", top);
      requireKnown(configs, KEYS, "`kcl_cli_configs`", _ -> top);
      configs(configs, location.parent(), top);
      List<Object> pairs = list(root, "kcl_options", top);
      List<Object> typed = list(mapping(texts.get(i), "a settings file", top), "kcl_options", top);
      for (int n = 0; n < pairs.size(); n++) {
        option(mapping(pairs.get(n), "each of `kcl_options`", top), typed.get(n), top);
      }
    }
  }

  /** {@code typed} is the same pair, with its numbers as they are written. */
  private void option(Dict pair, Object typed, Span top) {
    requireKnown(pair, List.of("key", "value"), "an option", _ -> top);
    if (!(typed instanceof Dict texts && texts.get("key") instanceof String key)) {
      throw new KclError("this option has no `key`", pair.origin()).at(top);
    }
    Object value = Objects.requireNonNullElse(pair.get("value"), Nil.NONE);
    String text =
        !(value instanceof String) && texts.get("value") instanceof String own ? own : null;
    int written = pair.keys().indexOf("value");
    Span place = written < 0 ? pair.origin() : pair.op(written).span();
    optionPlaces.computeIfAbsent(key, _ -> new ArrayList<>()).add(place != null ? place : top);
    options.put(
        key,
        value instanceof Double && text != null && TypedText.number(text) == null
            ? new Argument(text, null, true)
            : new Argument(value, text, false));
  }

  /** A key that starts with {@code x-} or a dot is free, as a place for anchors. */
  private static void requireKnown(
      Dict dict, List<String> known, String what, Function<String, Span> places) {
    for (int i = 0; i < dict.size(); i++) {
      String key = dict.key(i);
      if (!known.contains(key) && !key.startsWith("x-") && !key.startsWith(".")) {
        String near = Spelling.hint(key, known);
        throw new KclError(what + " has no key `" + key + "`", dict.op(i).span())
            .at(places.apply(key))
            .hint(near.isEmpty() ? "its keys are " + String.join(", ", known) : near);
      }
    }
  }

  /** Reads the profile of a folder's {@code kcl.mod}, if it has one. */
  public void readProfile(Location folder) {
    ModFile mod = new ModFile(folder, budget);
    Dict profile = mod.profile();
    if (profile == null) {
      return;
    }
    Span span = mod.inProfile("");
    requireKnown(
        profile,
        Stream.concat(KEYS.stream(), ARGUMENTS.stream()).toList(),
        "`[profile]`",
        mod::inProfile);
    configs(profile, folder, span);
    for (String list : ARGUMENTS) {
      for (String option : strings(profile, list, span)) {
        int equals = option.indexOf('=');
        if (equals < 1) {
          throw new KclError("each of `" + list + "` must be `name=value`", mod.inProfile(list));
        }
        String name = option.substring(0, equals);
        optionPlaces
            .computeIfAbsent(name, _ -> new ArrayList<>())
            .add(placeOf(option, mod.inProfile(list)));
        options.put(name, TypedText.read(name, option.substring(equals + 1), budget));
      }
    }
  }

  private void configs(Dict configs, Location base, Span fallback) {
    Span span = Objects.requireNonNullElse(configs.origin(), fallback);
    List<String> named = strings(configs, "files", span);
    named.addAll(strings(configs, "file", span));
    named.addAll(strings(configs, "entries", span));
    if (!named.isEmpty()) {
      entries.clear();
      named.forEach(path -> entries.add(new Entry(path, base, span)));
    }
    switch (configs.get("output")) {
      case String path -> output = path.isEmpty() ? null : path;
      case Nil _ -> {}
      case null -> {}
      default -> throw new KclError("`output` must be a file's path", span);
    }
    for (String override : strings(configs, "overrides", span)) {
      overrides.add(override);
      overridePlaces.put(override, placeOf(override, span));
    }
    selectors.addAll(strings(configs, "path_selector", span));
    selectors.addAll(strings(configs, "selectors", span));
    Dict maps = mapping(configs.get("package_maps"), "`package_maps`", span);
    for (int i = 0; i < maps.size(); i++) {
      packages.put(maps.key(i), new Entry(Display.of(maps.value(i), budget), base, span));
    }
    for (String name : SWITCHES) {
      switch (configs.get(name)) {
        case Boolean on when on -> switches.add(name);
        case Boolean _ -> switches.remove(name);
        case Nil _ -> {}
        case null -> {}
        default -> throw new KclError("`" + name + "` must be true or false", span);
      }
    }
  }

  /**
   * An item of a list has no place of its own, so its text is looked for after that of its holder.
   */
  private static Span placeOf(String item, Span holder) {
    int at = holder.file().text().indexOf(item, holder.start());
    return at < 0 ? holder : new Span(holder.file(), at, at + item.length());
  }

  private Dict mapping(@Nullable Object value, String what, Span span) {
    if (value == null || value instanceof Nil) {
      return new DictBuilder(budget, 0).build(null);
    }
    if (value instanceof Dict dict) {
      return dict;
    }
    throw new KclError(what + " must be a mapping, not " + Values.describe(value), span);
  }

  private static List<Object> list(Dict from, String key, Span span) {
    return switch (from.get(key)) {
      case null -> List.of();
      case Nil _ -> List.of();
      case KclList list -> list.asList();
      default -> throw new KclError("`" + key + "` must be a list", span);
    };
  }

  private static List<String> strings(Dict from, String key, Span span) {
    List<String> strings = new ArrayList<>();
    for (Object item : list(from, key, span)) {
      if (!(item instanceof String text)) {
        throw new KclError("each of `" + key + "` must be a string", span);
      }
      strings.add(text);
    }
    return strings;
  }

  public List<Entry> entries() {
    return entries;
  }

  public Map<String, Argument> options() {
    return options;
  }

  /** Returns where each override is given. */
  public Map<String, Span> overridePlaces() {
    return overridePlaces;
  }

  /** Returns the places that give each option. The last has won. */
  public Map<String, List<Span>> optionPlaces() {
    return optionPlaces;
  }

  /** Returns the folders that {@code package_maps} offers by name. */
  public Map<String, Entry> packages() {
    return packages;
  }

  public @Nullable String output() {
    return output;
  }

  public List<String> overrides() {
    return overrides;
  }

  public List<String> selectors() {
    return selectors;
  }

  /** Tells whether a switch such as {@code sort_keys} is on. */
  public boolean isOn(String name) {
    return switches.contains(name);
  }
}
