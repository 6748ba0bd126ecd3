package dev.kiln.cli.plan;

import dev.kiln.operator.render.LabelSelector;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** The labels of the Secrets that stand in for a list. A program may treat each set otherwise. */
final class LabelSets {
  private static final int MOST = 64;

  private LabelSets() {}

  /** Returns each combination of a selector's values, by a name that is made of the choices. */
  static Map<String, Map<String, String>> of(LabelSelector selector, String name) {
    Map<String, Map<String, String>> sets = Map.of(name, Map.of());
    for (LabelSelector.Term term : selector.terms()) {
      if (!term.negated()) {
        sets = with(sets, term);
      }
    }
    return sets;
  }

  private static Map<String, Map<String, String>> with(
      Map<String, Map<String, String>> sets, LabelSelector.Term term) {
    List<String> values = term.values().isEmpty() ? List.of(StandIns.NAME) : term.values();
    Map<String, Map<String, String>> more = new LinkedHashMap<>();
    for (String value : values) {
      String suffix =
          values.size() == 1 || value.isEmpty()
              ? ""
              : "-" + value.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "-");
      sets.forEach((name, labels) -> {
        if (more.size() < MOST) {
          Map<String, String> all = new TreeMap<>(labels);
          all.put(term.key(), value);
          more.put(name + suffix, all);
        }
      });
    }
    return more;
  }
}
