package dev.kiln.engine.stdlib.regex;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Compiled patterns, up to a total weight. It is emptied when it is full. */
final class RegexCache {
  private final Map<String, Regex> patterns = new ConcurrentHashMap<>();
  private final long capacity;
  private long total;

  RegexCache(long capacityBytes) {
    capacity = capacityBytes;
  }

  @Nullable Regex get(String source) {
    return patterns.get(source);
  }

  /** Keeps a pattern, unless it is so heavy that a few of its kind would displace all others. */
  synchronized void offer(String source, Regex regex) {
    long weight = regex.weight(source);
    if (weight > capacity / 4) {
      return;
    }
    if (total + weight > capacity) {
      patterns.clear();
      total = 0;
    }
    if (patterns.putIfAbsent(source, regex) == null) {
      total += weight;
    }
  }
}
