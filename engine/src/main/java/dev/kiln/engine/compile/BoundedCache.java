package dev.kiln.engine.compile;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what was used last, up to a total weight. Threads that want one missing value at once share
 * its computation. A computation that throws leaves nothing behind.
 */
final class BoundedCache<K, V> {
  /** No entry counts for less, which also bounds how many there are. */
  private static final long LEAST_WEIGHT = 32 << 10;

  private final Map<K, Cell<V>> cells = new LinkedHashMap<>(64, 0.75f, true);
  private final long capacity;
  private final ToLongFunction<V> weigher;
  private long total;

  private static final class Cell<V> {
    @Nullable V value;

    /** What the cell adds to the total. It is 0 until the value is there. */
    long weight;
  }

  BoundedCache(long capacity, ToLongFunction<V> weigher) {
    this.capacity = capacity;
    this.weigher = weigher;
  }

  V get(K key, Supplier<V> compute) {
    // A file remembers its hash, so this reads a new one without holding up other threads.
    var _ = key.hashCode();
    Cell<V> cell = cell(key);
    synchronized (cell) {
      if (cell.value == null) {
        try {
          cell.value = compute.get();
        } finally {
          settle(key, cell);
        }
      }
      return cell.value;
    }
  }

  private synchronized Cell<V> cell(K key) {
    return cells.computeIfAbsent(key, _ -> new Cell<>());
  }

  private synchronized void settle(K key, Cell<V> cell) {
    if (cell.value == null) {
      cells.remove(key, cell);
    } else if (cells.get(key) == cell) {
      cell.weight = Math.max(LEAST_WEIGHT, weigher.applyAsLong(cell.value));
      total += cell.weight;
      for (Iterator<Cell<V>> oldest = cells.values().iterator();
          total > capacity;
          oldest.remove()) {
        total -= oldest.next().weight;
      }
    }
  }
}
