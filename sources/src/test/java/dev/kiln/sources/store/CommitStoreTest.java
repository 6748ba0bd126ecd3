package dev.kiln.sources.store;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.Fixtures.bytesBelow;
import static dev.kiln.sources.Fixtures.noise;
import static dev.kiln.sources.Fixtures.texts;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static dev.kiln.sources.fetch.SourceException.Kind.TOO_LARGE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.Fixtures;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CommitStoreTest {
  @TempDir Path folder;
  private final MadeObjects objects = new MadeObjects();
  private CommitStore store;

  @BeforeEach
  void restart() {
    store = new Cache(folder, 1 << 30, SourceLimits.DEFAULT).commits("repository");
  }

  @Test
  void treesShareTheFoldersAndFilesThatDidNotChange() throws IOException {
    Tree one = keep("main", "1", Map.of("lib/a.k", "a", "app/b.k", "b", "app/c.k", "1"));
    Blob unchanged = one.file("app/b.k").orElseThrow();
    objects.reads = 0;
    Tree two = keep("main", "2", Map.of("lib/a.k", "a", "app/b.k", "b", "app/c.k", "2"));

    assertThat(two.folder("lib")).containsSame(one.folder("lib").orElseThrow());
    assertThat(two.file("app/b.k")).containsSame(unchanged);
    assertThat(objects.reads).as("the commit, two folders and a file, each twice").isEqualTo(8);
  }

  @Test
  void theDigestOfAnUnchangedFileNeedsNoRead() throws IOException {
    Tree one = keep("main", "1", Map.of("a.k", "a", "b.k", "1"));
    assertThat(one.digest("a.k")).contains(Blob.of("a").digest());
    assertThat(Fixtures.isCollected(new WeakReference<>(one.file("a.k").orElseThrow()))).isTrue();
    Tree two = keep("main", "2", Map.of("a.k", "a", "b.k", "2"));
    Files.write(file(), new byte[0]);

    assertThat(two.digest("a.k")).contains(Blob.of("a").digest());
    assertThatThrownBy(() -> two.file("a.k")).hasMessageContaining("copy of `a.k` is damaged");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theDiskLevelsOffAndATreeInUseStaysWhole(boolean pinEachCommit) throws IOException {
    Map<String, String> first = Map.of("large", noise(0, 50_000), "changing", noise(-1, 2_000));
    Tree inUse = keep("main", "0", first);
    long[] most = new long[2];
    for (int i = 1; i < 800; i++) {
      keep(
          pinEachCommit ? "commit" + i : "main",
          "" + i,
          Map.of("large", noise(0, 50_000), "changing", noise(i, 2_000)));
      most[i / 400] = Math.max(most[i / 400], bytesBelow(folder));
    }

    assertThat(most[1]).isLessThan(most[0] + 5_000).isLessThan(pinEachCommit ? 600_000 : 220_000);
    assertThat(texts(inUse)).isEqualTo(first);
    restart();
    assertThat(store.find("main", "0")).isEmpty();
  }

  @Test
  void eachRefKeepsItsLatestTwoRevisionsWhileAnotherMovesOn() throws IOException {
    for (String key : List.of("1", "2", "3")) {
      keep("stable", key, Map.of("main.k", key));
    }
    keep("main", "pinned", Map.of("main.k", "pinned"));
    assertThat(store.find("pin", "pinned")).isPresent();
    restart();
    for (int i = 0; i < 10; i++) {
      keep("main", "main" + i, Map.of("large", noise(i, 100_000)));
    }
    restart();

    assertThat(List.of("1", "2", "3", "pinned", "main0", "main8", "main9"))
        .filteredOn(key -> store.find("other", key).isPresent())
        .containsExactly("2", "3", "pinned", "main8", "main9");
  }

  @Test
  void aTreeStaysReadableWhenTheCacheDropsItsRepository() throws IOException {
    var cache = new Cache(folder, 1, SourceLimits.DEFAULT);
    store = cache.commits("one");
    Tree tree = keep("main", "1", Map.of("main.k", "1"));
    store = cache.commits("two");
    keep("main", "2", Map.of("main.k", "2"));

    assertThat(Fixtures.filesBelow(folder)).hasSize(1);
    assertThat(texts(tree)).isEqualTo(Map.of("main.k", "1"));
  }

  @Test
  void aFileThatIsCutOrSpoiltAnywhereGivesAWholeTreeOrNoneAndIsMended() throws IOException {
    Map<String, String> one = Map.of("a/x.k", "1", "y.k", "2");
    Map<String, String> two = Map.of("a/x.k", "1", "y.k", "3");
    keep("main", "1", one);
    long firstLength = Files.size(file());
    keep("main", "2", two);
    byte[] whole = Files.readAllBytes(file());
    for (int at = 0; at < whole.length; at += 3) {
      byte[] spoilt = at % 2 == 0 ? Arrays.copyOf(whole, at) : whole.clone();
      if (at < spoilt.length) {
        spoilt[at] ^= (byte) 0x80;
      }
      Files.write(file(), spoilt);
      restart();

      assertThat(store.find("main", "2")).isEmpty();
      assertThat(store.find("main", "1").map(Fixtures::texts))
          .isEqualTo(Optional.of(one).filter(_ -> Arrays.mismatch(whole, spoilt) >= firstLength));
      assertThat(texts(keep("main", "2", two))).isEqualTo(two);
    }
  }

  @Test
  void aTreeThatIsSpoiltWhileItIsOpenGivesNoWrongContentAndIsNotFoundAgain() throws IOException {
    Tree tree = keep("main", "1", Map.of("large", noise(0, 1_000)));
    Fixtures.spoilUnnoticed(file(), 500);

    assertThatThrownBy(() -> tree.file("large")).hasMessageContaining("is damaged");
    assertThat(store.find("main", "1")).isEmpty();
  }

  @Test
  void aSpoiltTreeIsGivenUpAlsoAfterAnotherProcessHasTouchedItsFile() throws IOException {
    Map<String, String> files = Map.of("large", noise(0, 1_000));
    Tree tree = keep("main", "1", files);
    Files.setLastModifiedTime(file(), FileTime.from(Instant.now().plusSeconds(60)));
    assertThat(store.find("main", "1")).containsSame(tree);
    Fixtures.spoilUnnoticed(file(), 500);

    assertThatThrownBy(() -> tree.file("large")).isInstanceOf(DamagedCopyException.class);
    assertThatThrownBy(() -> store.find("main", "1").orElseThrow().file("large"))
        .isInstanceOf(DamagedCopyException.class);
    assertThat(store.find("main", "1")).isEmpty();
    assertThat(texts(keep("main", "1", files))).isEqualTo(files);
  }

  @Test
  void aCommitGivesTheTreeThatAnArchiveOfItsFilesAndLinksDoes() throws IOException {
    var random = new Random(21);
    List<String> paths = List.of("a/x", "a/b/y", "a/b/z", "a.k", "c/x", "c/d/x", "e");
    List<String> targets = List.of("a", "a/b", "../a", "../c/d", "../e", "b/y", "x", "gone", "..");
    List<String> asked = new ArrayList<>(paths);
    asked.addAll(List.of("", "a", "a/b", "c/d", "e/x", "e/b/y", "c/x/b", "c/x/x", "none/x"));
    Map<String, String> files = new HashMap<>();
    int compared = 0;
    for (int i = 0; i < 400; i++) {
      String path = paths.get(random.nextInt(paths.size()));
      switch (random.nextInt(4)) {
        case 0 -> files.remove(path);
        case 1 -> files.put(path, ">" + targets.get(random.nextInt(targets.size())));
        default -> files.put(path, "");
      }
      files.replaceAll((name, text) -> text.startsWith(">") ? text : name);
      if (random.nextInt(20) == 0) {
        restart();
      }
      byte[] archive =
          Fixtures.tar(
              files.entrySet().stream()
                  .map(e -> e.getKey() + (e.getValue().startsWith(">") ? e.getValue() : ""))
                  .toArray(String[]::new));
      String key = "" + i;
      Tree expected;
      try {
        expected = Archives.unpack(archive, SourceLimits.DEFAULT);
      } catch (SourceException e) {
        assertFails(e.kind(), e.getMessage(), () -> keep("main", key, files));
        continue;
      }
      Tree tree = keep("main", key, files);
      for (String each : asked) {
        assertThat(List.of(tree.file(each), tree.folder(each), tree.brokenLink(each)))
            .as("%s in %s", each, files)
            .containsExactly(expected.file(each), expected.folder(each), expected.brokenLink(each));
      }
      compared++;
    }
    assertThat(compared).isGreaterThan(100);
  }

  @Test
  void aFolderThatIsSharedManyTimesCountsEachTime() {
    GitId tree = objects.tree(Map.of("x", "1"));
    for (int depth = 0; depth < 60; depth++) {
      tree = objects.folders(Map.of("a", tree, "b", tree));
    }
    GitId bomb = tree;
    assertFails(TOO_LARGE, "more files than the limit", () -> keep("main", "1", bomb));
  }

  @Test
  void aKnownFolderThatMovesTooDeepIsRefused() throws IOException {
    GitId known = objects.tree(Map.of("x".repeat(600), "1"));
    Tree held = keep("main", "1", known);
    GitId deep = objects.folders(Map.of("y".repeat(600), known));
    assertFails(INVALID, "over 1024 characters", () -> keep("main", "2", deep));
    assertThat(texts(held)).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"..", ".", "", "a/b"})
  void aNameThatIsNoneIsRefused(String name) {
    GitId root = objects.folders(Map.of(name, objects.tree(Map.of("x", "1"))));
    assertFails(INVALID, "leaves its tree", () -> keep("main", "1", root));
  }

  private Tree keep(String ref, String key, Map<String, String> files) throws IOException {
    return keep(ref, key, objects.tree(files));
  }

  private Tree keep(String ref, String key, GitId root) throws IOException {
    Assembly assembly = store.assembly();
    assembly.add(new Revision.Part("", "", objects.commit(root, key)), objects);
    return store.keep(ref, key, assembly);
  }

  private Path file() throws IOException {
    return Fixtures.filesBelow(folder).getFirst();
  }
}
