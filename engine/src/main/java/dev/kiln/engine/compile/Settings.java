package dev.kiln.engine.compile;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.format.JsonReader;
import dev.kiln.engine.format.YamlReader;
import dev.kiln.engine.module.Location;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Values;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What settings files and the {@code [profile]} of {@code kcl.mod} ask of a run. Later ones win.
 */
public final class Settings {
  private static final List<String> SWITCHES =
      List.of("disable_none", "sort_keys", "show_hidden", "strict_range_check", "debug");

  /** An entry file as it is written, the folder of what names it, and where that does. */
  public record Entry(String path, Location base, @Nullable Span span) {}

  private final Budget budget;
  private final List<Entry> entries = new ArrayList<>();
  private final Map<String, Object> options = new LinkedHashMap<>();
  private final Map<String, Entry> packages = new LinkedHashMap<>();
  private final List<String> overrides = new ArrayList<>();
  private final List<String> selectors = new ArrayList<>();
  private final Set<String> switches = new HashSet<>();

  public Settings(Budget budget) {
    this.budget = budget;
  }

  /** Reads an argument as it is typed after {@code -D name=}. */
  public static Object typedValue(String text, Budget budget) {
    Object word =
        switch (text) {
          case "True" -> true;
          case "False" -> false;
          case "None" -> Nil.NONE;
          default -> null;
        };
    // Short hashes such as 12e1 would be valid JSON numbers.
    boolean tooLong =
        text.matches("-?[0-9]{19,}")
            && (text.length() > 20 || new BigInteger(text).bitLength() >= Long.SIZE);
    if (word != null || tooLong || text.matches("[-+]?[0-9.]+[eE][-+]?[0-9]+")) {
      return Objects.requireNonNullElse(word, text);
    }
    try {
      return JsonReader.read(text, budget);
    } catch (KclError error) {
      if (error.isLimit()) {
        throw error;
      }
      return text;
    }
  }

  /** Reads a file in the format of {@code kcl.yaml}. */
  public void read(Location location) {
    Blob blob =
        location
            .file()
            .orElseThrow(() -> new KclError("there is no settings file " + location.label()));
    SourceFile file = SourceFile.decode(location.label(), blob);
    for (Object document : YamlReader.read(file, budget)) {
      Dict root = mapping(document, "a settings file", file.at(1, 1));
      Span top = Objects.requireNonNullElse(root.origin(), file.at(1, 1));
      configs(
          mapping(root.get("kcl_cli_configs"), "`kcl_cli_configs`", top), location.parent(), top);
      for (Object option : list(root, "kcl_options", top)) {
        Dict pair = mapping(option, "each of `kcl_options`", top);
        Object key = pair.get("key");
        if (key == null || key instanceof Nil) {
          throw new KclError("this option has no `key`", pair.origin()).at(top);
        }
        options.put(
            Display.of(key, budget), Objects.requireNonNullElse(pair.get("value"), Nil.NONE));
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
    Span span = mod.profileSpan();
    configs(profile, folder, span);
    for (String option : strings(profile, "options", span)) {
      int equals = option.indexOf('=');
      if (equals < 1) {
        throw new KclError("each of `options` must be `name=value`", span);
      }
      options.put(option.substring(0, equals), typedValue(option.substring(equals + 1), budget));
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
    overrides.addAll(strings(configs, "overrides", span));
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

  public Map<String, Object> options() {
    return options;
  }

  /** Returns the folders that {@code package_maps} offers by name. */
  public Map<String, Entry> packages() {
    return packages;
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
