package dev.kiln.sources.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.Fixtures;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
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

  private static Tree store(Cache cache, String key) throws IOException {
    return cache.store(
        key, tree -> tree.file("file", 10_000, new ByteArrayInputStream(new byte[10_000])));
  }
}
