package dev.kiln.engine.syntax;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.source.KclError;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;

/** The errors of a lenient parse. Most that follow another are caused by it, so few are kept. */
final class Faults {
  private static final int MOST_IN_A_STATEMENT = 3;

  private final List<KclError> all = new ArrayList<>();
  private final TreeMap<Integer, KclError> byLine = new TreeMap<>();

  void add(KclError error) {
    if (byLine.size() < MOST_IN_A_STATEMENT && all.size() < KclError.MOST_SHOWN) {
      byLine.putIfAbsent(requireNonNull(error.diagnostic().place()).line(), error);
    }
  }

  void endStatement() {
    all.addAll(byLine.values());
    byLine.clear();
  }

  List<KclError> all() {
    return List.copyOf(all);
  }
}
