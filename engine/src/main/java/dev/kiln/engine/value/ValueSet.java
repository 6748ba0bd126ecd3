package dev.kiln.engine.value;

import dev.kiln.engine.budget.Budget;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Values that are found again by KCL's equality, in a time that does not grow with their number.
 */
public final class ValueSet {
  private final Map<Integer, List<Object>> byHash = new HashMap<>();
  private final Budget budget;

  public ValueSet(Budget budget) {
    this.budget = budget;
  }

  public static ValueSet of(KclList items, Budget budget) {
    var set = new ValueSet(budget);
    items.forEach(set::add);
    return set;
  }

  /** Adds a value, unless the set has an equal one, which is then returned. */
  public @Nullable Object add(Object value) {
    budget.allocate(96);
    List<Object> alike = byHash.computeIfAbsent(hash(value), _ -> new ArrayList<>(1));
    Object equal = among(alike, value);
    if (equal == null) {
      alike.add(value);
    }
    return equal;
  }

  /** Returns the member that equals a value, or null. */
  public @Nullable Object find(Object value) {
    return among(byHash.getOrDefault(hash(value), List.of()), value);
  }

  private @Nullable Object among(List<Object> alike, Object value) {
    budget.work(alike.size());
    for (Object other : alike) {
      if (Values.equal(value, other, budget)) {
        return other;
      }
    }
    return null;
  }

  /** Returns a hash that equal values share. */
  private int hash(Object value) {
    budget.work(1);
    return switch (value) {
      case Number number -> Double.hashCode(number.doubleValue() + 0.0);
      case Quantity quantity -> Double.hashCode(quantity.value());
      case KclList list ->
          list.asList().stream().mapToInt(this::hash).reduce(1, (a, b) -> a * 31 + b);
      case Dict dict ->
          IntStream.range(0, dict.size())
              .map(i -> dict.key(i).hashCode() ^ hash(dict.value(i)))
              .sum();
      default -> value.hashCode();
    };
  }
}
