package dev.kiln.engine.stdlib;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.format.ManifestReader;
import dev.kiln.engine.format.Placer;
import dev.kiln.engine.host.HelmHook;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The objects in what {@code helm template} printed, with Kiln's annotations on the hooks. */
final class ChartObjects {
  /** What helm prints before the output of a file. The path starts with the chart's name. */
  private static final Pattern HEADER = Pattern.compile("(?md)^---\\n# Source: [^/\\n]*+/(.*+)\\n");

  private static final Pattern OF_CRDS = Pattern.compile("(charts/[^/]++/)*+crds/.*");

  /** Any one of a chart's objects shows that it is installed, so a few of them are enough. */
  private static final int WITNESSES = 20;

  private final Budget budget;
  private final @Nullable Placer placer;

  /** By file, as helm lists those of subcharts in no fixed order. */
  private final Map<String, List<Dict>> crds = new TreeMap<>();

  private final List<Dict> ordinary = new ArrayList<>();
  private final List<Map.Entry<Dict, HelmHook>> hooks = new ArrayList<>();
  private final List<String> leftOut = new ArrayList<>();

  ChartObjects(ChartFiles chart, String text, @Nullable Placer placer, Budget budget) {
    this.placer = placer;
    this.budget = budget;
    String file = "";
    int start = 0;
    for (Matcher header = HEADER.matcher(text); header.find(); start = header.end()) {
      read(chart, file, text.substring(start, header.start()));
      file = header.group(1);
    }
    read(chart, file, text.substring(start));
  }

  private void read(ChartFiles chart, String file, String text) {
    for (Dict object : parse(chart.label(file), text)) {
      HelmHook hook =
          HelmHook.of(
                  text(object, "apiVersion"),
                  text(object, "kind"),
                  name ->
                      at(object, "metadata", "annotations", name) instanceof String value
                          ? value
                          : null)
              .orElse(null);
      if (OF_CRDS.matcher(file).matches()) {
        crds.computeIfAbsent(file, _ -> new ArrayList<>()).add(object);
      } else if (hook == null) {
        ordinary.add(object);
      } else if (hook.isApplied()) {
        hooks.add(Map.entry(object, hook));
      } else {
        leftOut.add(hook.describe(text(object, "kind"), text(object, "metadata", "name")));
      }
    }
  }

  /** An error is placed at the call, as no file has the lines of a template's output. */
  private List<Dict> parse(String file, String text) {
    try {
      return ManifestReader.readPrinted(file + " (rendered)", text, placer, budget);
    } catch (KclError error) {
      if (error.isLimit()) {
        throw error;
      }
      Diagnostic cause = error.diagnostic();
      throw new KclError("cannot read what " + file + " renders: " + cause.message())
          .hint(cause.hint());
    }
  }

  Optional<String> warning() {
    return leftOut.isEmpty() ? Optional.empty() : Optional.of(HelmHook.warning(leftOut));
  }

  /** Returns the objects in helm's order. Those that name no namespace get this one, if any. */
  KclList list(@Nullable String namespace) {
    boolean hasEarlyHooks = hooks.stream().anyMatch(hook -> hook.getValue().isEarly());
    ListBuilder all = new ListBuilder(budget);
    for (Dict crd : crds.values().stream().flatMap(List::stream).toList()) {
      Dict placed = inNamespace(crd, namespace);
      all.add(
          hasEarlyHooks
              ? annotated(placed, HelmHook.WAVE, String.valueOf(HelmHook.CRD_WAVE))
              : placed);
    }
    ordinary.forEach(object -> all.add(inNamespace(object, namespace)));
    hooks.forEach(hook -> all.add(inNamespace(asWave(hook.getKey(), hook.getValue()), namespace)));
    return all.build();
  }

  private Dict asWave(Dict object, HelmHook hook) {
    Dict result = object;
    for (var annotation : hook.annotations().entrySet()) {
      result = annotated(result, annotation.getKey(), annotation.getValue());
    }
    if (hook.runsOnce()) {
      result = annotated(result, HelmHook.UNLESS_EXISTS, witnesses());
    }
    // Kiln makes a hook anew under one name, where Helm has the API server pick another each time.
    String prefix = text(object, "metadata", "generateName").replaceFirst("[-.]+$", "");
    return prefix.isEmpty() ? result : withDefault(result, prefix, List.of("metadata", "name"));
  }

  /** Helm prints workloads last. A Namespace or a CRD often exists before the chart does. */
  private String witnesses() {
    return ordinary.reversed().stream()
        .filter(object -> !text(object, "kind").matches("Namespace|CustomResourceDefinition"))
        .limit(WITNESSES)
        .map(object -> text(object, "kind") + "/" + text(object, "metadata", "name"))
        .collect(Collectors.joining(","));
  }

  private Dict inNamespace(Dict object, @Nullable String namespace) {
    return namespace == null
        ? object
        : withDefault(object, namespace, List.of("metadata", "namespace"));
  }

  private Dict annotated(Dict object, String name, String value) {
    return withDefault(object, value, List.of("metadata", "annotations", name));
  }

  /** Sets a field, unless it has a text already. */
  private Dict withDefault(Dict dict, String value, List<String> path) {
    String key = path.getFirst();
    Object next;
    if (path.size() > 1) {
      Dict inner =
          dict.get(key) instanceof Dict given
              ? given
              : new DictBuilder(budget, 1).build(dict.origin());
      next = withDefault(inner, value, path.subList(1, path.size()));
    } else if (text(dict, key).isEmpty()) {
      next = value;
    } else {
      return dict;
    }
    return new DictBuilder(budget, dict, 1)
        .put(key, next, ManifestReader.ENTRY)
        .build(dict.origin());
  }

  private static @Nullable Object at(Dict object, String... path) {
    Object value = object;
    for (String key : path) {
      value = value instanceof Dict dict ? dict.get(key) : null;
    }
    return value;
  }

  private static String text(Dict object, String... path) {
    return at(object, path) instanceof String text ? text : "";
  }
}
