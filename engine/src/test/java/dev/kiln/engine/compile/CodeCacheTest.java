package dev.kiln.engine.compile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.compile.CodeCache.Computed;
import dev.kiln.engine.compile.CodeCache.Entry;
import dev.kiln.engine.tree.Blob;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CodeCacheTest {
  private static final long MEBIBYTE = 1 << 20;

  private record Name(String text) implements CodeCache.Key<String> {}

  /** Has room for three entries of a mebibyte. */
  private final CodeCache cache = new CodeCache(4 * MEBIBYTE);

  private final CodeCache.User user = new CodeCache.User(null);
  private final List<String> computed = new ArrayList<>();

  private Entry<String> get(String name, Entry<?>... needs) {
    return cache.get(
        new Name(name),
        user,
        () -> {
          computed.add(name);
          return new Computed<>(name, MEBIBYTE, List.of(needs));
        });
  }

  @Test
  void theLeastRecentlyUsedEntryMakesRoom() {
    List.of("a", "b", "c", "a", "d", "a", "c", "b").forEach(this::get);
    assertThat(computed).containsExactly("a", "b", "c", "d", "b");
    assertThat(cache.bytes()).isBetween(3 * MEBIBYTE, 4 * MEBIBYTE);
  }

  @Test
  void anEntryOutlastsThoseThatReferToIt() {
    get("module", get("file"));
    List.of("a", "b", "file", "module").forEach(this::get);
    assertThat(computed).containsExactly("file", "module", "a", "b", "module");
  }

  @Test
  void anEntryThatRefersToADroppedOneIsNotKept() {
    Entry<String> file = get("file");
    List.of("a", "b", "c").forEach(this::get);
    get("module", file);
    get("module", file);
    assertThat(computed).endsWith("module", "module");
  }

  @Test
  void anEntryThatGrowsDisplacesOthers() {
    get("a");
    cache.grow(get("b"), 2 * MEBIBYTE);
    List.of("b", "a").forEach(this::get);
    assertThat(computed).containsExactly("a", "b", "a");
  }

  @Test
  void aComputationThatThrowsIsDoneAgain() {
    assertThatThrownBy(() ->
            cache.get(
                new Name("a"),
                user,
                () -> {
                  throw new IllegalStateException("failed");
                }))
        .hasMessage("failed");
    assertThat(cache.bytes()).isZero();
    assertThat(get("a").value()).isEqualTo("a");
  }

  @Test
  void revisionsThatDoNotParseDoNotPileUp() {
    List<Long> sizes = new ArrayList<>();
    for (int revision = 0; revision < 3; revision++) {
      var compiler = new Compiler(cache, "series", Budget.unlimited());
      compiler.parse("main.k", Blob.of("a = (" + revision), 10);
      compiler.finish();
      sizes.add(cache.bytes());
    }
    assertThat(sizes).containsOnly(sizes.getFirst()).doesNotContain(0L);
  }
}
