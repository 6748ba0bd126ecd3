package dev.kiln.sources.store;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.Fixtures.tar;
import static dev.kiln.sources.Fixtures.texts;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static dev.kiln.sources.fetch.SourceException.Kind.TOO_LARGE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.Fixtures;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchivesTest {
  private static final SourceLimits SMALL = new SourceLimits(10_000, 100, Duration.ofMinutes(1));

  @Test
  void readsWhatTarWritesWithLongNamesAndBothKindsOfLink(@TempDir Path folder) throws Exception {
    String name = "n".repeat(150) + ".k";
    Fixtures.write(folder.resolve("in"), Map.of("lib/" + name, "a"));
    Files.createLink(folder.resolve("in/hard.k"), folder.resolve("in/lib/" + name));
    Files.createSymbolicLink(folder.resolve("in/alias"), Path.of("lib"));
    Fixtures.run(folder, "tar", "-czf", "in.tgz", "-C", "in", ".");
    assertThat(texts(Archives.unpack(Files.readAllBytes(folder.resolve("in.tgz")), SMALL)))
        .isEqualTo(Map.of("lib/" + name, "a", "alias/" + name, "a", "hard.k", "a"));
  }

  @Test
  void followsLinksThroughLinksAndMarksThoseToNothing() throws IOException {
    byte[] archive = tar("a/b/x.k", "a/y.k", "deep>a/b", "up.k>deep/../y.k", "gone>nowhere");
    assertThat(texts(Archives.unpack(archive, SMALL)))
        .containsOnlyKeys("a/b/x.k", "a/y.k", "deep/x.k", "up.k")
        .containsEntry("up.k", "a/y.k");
    assertThat(Archives.unpack(tar("a/x.k", "a/gone>y", "b>a", "c>a/gone"), SMALL).brokenLinks())
        .containsExactly("a/gone", "b/gone", "c");
  }

  @ParameterizedTest
  @CsvSource({
    "../x.k, leaves its tree",
    "/x.k, leaves its tree",
    "a/../../x.k, leaves its tree",
    "x.k>/etc/hostname, leaves its tree",
    "a/x.k>../../y, leaves its tree",
    "a/b/top>../.. out>a/b/top/.., leaves its tree",
    "a>b b>a, leads back to itself",
    "a/x.k a/self>., leads back to itself",
    "a>b a/x.k, is no folder",
    "a a/x.k, is no folder"
  })
  void refusesEntriesAndLinksThatMakeNoTree(String entries, String message) throws IOException {
    byte[] archive = tar(entries.split(" "));
    assertFails(INVALID, message, () -> Archives.unpack(archive, SMALL));
  }

  @Test
  void stopsAtTheLimitsEvenWhenLinksMultiplyTheFiles() throws IOException {
    byte[] large = Archives.pack(Snapshot.ofText(Map.of("a", "x".repeat(10_001))));
    assertFails(TOO_LARGE, "limit of 10000 bytes", () -> Archives.unpack(large, SMALL));
    List<String> entries = new ArrayList<>(List.of("d0/x"));
    for (int i = 1; i < 30; i++) {
      entries.addAll(List.of("d" + i + "/a>../d" + (i - 1), "d" + i + "/b>../d" + (i - 1)));
    }
    byte[] doubling = tar(entries.toArray(String[]::new));
    assertFails(TOO_LARGE, "limit of 100", () -> Archives.unpack(doubling, SMALL));
  }

  @Test
  void neverGivesPartOfAnArchiveThatIsCutShort() throws IOException {
    byte[] plain = tar("a.k", "b.k");
    for (int length : new int[] {0, 100, 512, 1024, 1500, 2048}) {
      assertFails(INVALID, "", () -> Archives.unpack(Arrays.copyOf(plain, length), SMALL));
    }
    byte[] gzip = Archives.pack(Snapshot.ofText(Map.of("a.k", "a", "b.k", "b")));
    for (int length = 0; length < gzip.length; length++) {
      byte[] cut = Arrays.copyOf(gzip, length);
      assertFails(INVALID, "", () -> Archives.unpack(cut, SMALL));
    }
  }

  @Test
  void aDamagedArchiveGivesEveryFileOrAnError() throws IOException {
    var random = new Random(1);
    byte[] whole = tar("a.k", "dir/b.k", "c>dir");
    for (int round = 0; round < 1_000; round++) {
      byte[] damaged = whole.clone();
      damaged[random.nextInt(2560)] = (byte) random.nextInt(256);
      try {
        assertThat(texts(Archives.unpack(damaged, SMALL)))
            .containsOnlyKeys("a.k", "dir/b.k", "c/b.k");
      } catch (SourceException e) {
        assertThat(e.kind()).isEqualTo(INVALID);
      }
    }
  }
}
