package dev.kiln.engine.stdlib.regex;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.budget.Budget;
import org.junit.jupiter.api.Test;

class RegexCacheTest {
  private final RegexCache cache = new RegexCache(100_000);

  private void offer(String source) {
    cache.offer(source, Regex.of(source, Budget.unlimited()));
  }

  @Test
  void aFullCacheMakesRoomForANewPattern() {
    for (int i = 0; i < 100; i++) {
      offer("a" + i);
    }
    assertThat(cache.get("a0")).isNull();
    assertThat(cache.get("a99")).isNotNull();
  }

  @Test
  void aShortPatternWithLargeTablesIsNotKept() {
    String letters = "\\pL".repeat(10);
    offer(letters);
    assertThat(cache.get(letters)).isNull();
  }
}
