package dev.kiln.sources.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.Fixtures;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CacheTest {
  @TempDir Path folder;

  @Test
  void dropsTheLeastRecentlyUsedTreeWhichStaysReadableForItsUsers() throws IOException {
    var cache = new Cache(folder, 25_000, SourceLimits.DEFAULT);
    store(cache, "a");
    Tree b = store(cache, "b");
    for (Path file : Fixtures.filesBelow(folder)) {
      Files.setLastModifiedTime(file, FileTime.fromMillis(0));
    }
    assertThat(cache.find("a")).isPresent();
    store(cache, "c");
    assertThat(cache.find("b")).isEmpty();
    assertThat(Fixtures.filesBelow(folder)).hasSize(2);
    assertThat(b.file("file").orElseThrow().size()).isEqualTo(10_000);
  }

  @Test
  void aDamagedEntryCountsAsAbsent() throws IOException {
    store(new Cache(folder, 25_000, SourceLimits.DEFAULT), "a");
    Files.writeString(Fixtures.filesBelow(folder).getFirst(), "not a tree at all");
    assertThat(new Cache(folder, 25_000, SourceLimits.DEFAULT).find("a")).isEmpty();
  }

  @Test
  void anEntryWhoseIndexPointsOutsideItCountsAsAbsent() throws IOException {
    store(new Cache(folder, 25_000, SourceLimits.DEFAULT), "a");
    Path file = Fixtures.filesBelow(folder).getFirst();
    byte[] bytes = Files.readAllBytes(file);
    // The last file's length comes just before the index's offset and the format's number.
    ByteBuffer.wrap(bytes).putInt(bytes.length - 12, 20_000);
    Files.write(file, bytes);

    assertThat(new Cache(folder, 25_000, SourceLimits.DEFAULT).find("a")).isEmpty();
  }

  @Test
  void aTreeStaysInTheHeapUntilItHasBeenIdleAndCanThenBeReadAgain() throws IOException {
    var cache = new Cache(folder, 25_000, SourceLimits.DEFAULT);
    var tree = new WeakReference<>(store(cache, "a"));
    cache.releaseIdle(Duration.ofDays(1));
    assertThat(Fixtures.isCollected(tree)).isFalse();
    cache.releaseIdle(Duration.ZERO);
    assertThat(Fixtures.isCollected(tree)).isTrue();
    assertThat(cache.find("a").orElseThrow().file("file").orElseThrow().size()).isEqualTo(10_000);
  }

  @Test
  void aKeyGivesTheSameTreeForAsLongAsSomeoneHoldsIt() throws IOException {
    var cache = new Cache(folder, 25_000, SourceLimits.DEFAULT);
    Tree tree = store(cache, "a");
    cache.release("a");
    assertThat(cache.find("a")).containsSame(tree);
  }

  @Test
  void aTreeHoldsNoContentThatItsReadersHaveDropped() throws IOException {
    Tree tree = store(new Cache(folder, 25_000, SourceLimits.DEFAULT), "a");
    assertThat(Fixtures.isCollected(new WeakReference<>(tree.file("file").orElseThrow()))).isTrue();
    assertThat(tree.file("file").orElseThrow()).isSameAs(tree.file("file").orElseThrow());
  }

  @Test
  void indexesThatPassTheBoundDisplaceTheLeastRecentlyUsed() throws IOException {
    var cache = new Cache(folder, 1 << 30, SourceLimits.DEFAULT);
    List<WeakReference<Tree>> trees = new ArrayList<>();
    for (String key : List.of("a", "b", "c")) {
      trees.add(
          new WeakReference<>(
              cache.store(
                  key,
                  tree -> {
                    for (int i = 0; i < 20_000; i++) {
                      tree.file("file" + i, 0, new ByteArrayInputStream(new byte[0]));
                    }
                  })));
    }
    assertThat(trees).map(Fixtures::isCollected).containsExactly(true, false, false);
    assertThat(cache.find("a")).isPresent();
  }

  private static Tree store(Cache cache, String key) throws IOException {
    return cache.store(
        key, tree -> tree.file("file", 10_000, new ByteArrayInputStream(new byte[10_000])));
  }
}
