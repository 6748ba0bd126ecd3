package dev.kiln.sources;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Tree.Entry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderTreeTest {
  @TempDir Path folder;

  @Test
  void listsFilesAndFoldersByNameAndNothingOutside() throws Exception {
    Fixtures.write(folder, Map.of("in/b.k", "b", "in/a/x.k", "x", "out.k", "out"));
    Files.createSymbolicLink(folder.resolve("in/dangling.k"), Path.of("gone"));
    var tree = new FolderTree(folder.resolve("in"));
    assertThat(tree.folder(""))
        .hasValue(
            List.of(new Entry("a", true), new Entry("b.k", false), new Entry("dangling.k", false)));
    assertThat(tree.brokenLink("dangling.k/below")).hasValue("dangling.k");
    assertThat(tree.brokenLink("a/missing")).isEmpty();
    assertThat(tree.file("a")).isEmpty();
    assertThat(tree.folder("b.k")).isEmpty();
    assertThat(tree.file("../out.k")).isEmpty();
    assertThat(tree.file(folder.resolve("out.k").toString())).isEmpty();
  }

  @Test
  void aListedFolderWhoseNameCannotBeDecodedIsAbsent() throws Exception {
    Process mkdir =
        new ProcessBuilder("sh", "-c", "mkdir \"$(printf 'caf\\351')\"")
            .directory(folder.toFile())
            .start();
    assumeTrue(mkdir.waitFor() == 0, "the file system takes only UTF-8 names");
    var tree = new FolderTree(folder);
    assertThat(tree.folder(tree.folder("").orElseThrow().getFirst().name())).isEmpty();
  }

  @Test
  void doesNotReadAnOldFileAgainUntilItsTimeOrSizeChanges() throws Exception {
    Path file = Files.writeString(folder.resolve("main.k"), "a = 1");
    Files.setLastModifiedTime(file, FileTime.fromMillis(1_000));
    var tree = new FolderTree(folder);
    Blob first = tree.file("main.k").orElseThrow();
    Files.setLastModifiedTime(Files.writeString(file, "a = 2"), FileTime.fromMillis(1_000));
    assertThat(tree.labelledFrom(folder).file("main.k")).containsSame(first);
    Files.setLastModifiedTime(file, FileTime.fromMillis(2_000));
    assertThat(tree.file("main.k").orElseThrow().text()).isEqualTo("a = 2");
  }

  @Test
  void seesAnEditMadeWithinTheSameTickOfTheClock() throws Exception {
    Path file = Files.writeString(folder.resolve("main.k"), "a = 1");
    FileTime now = FileTime.fromMillis(System.currentTimeMillis() + 60_000);
    Files.setLastModifiedTime(file, now);
    var tree = new FolderTree(folder);
    assertThat(tree.file("main.k").orElseThrow().text()).isEqualTo("a = 1");
    Files.setLastModifiedTime(Files.writeString(file, "a = 2"), now);
    assertThat(tree.file("main.k").orElseThrow().text()).isEqualTo("a = 2");
  }

  @Test
  void labelsPathsFromTheWorkingDirectory() {
    var tree = new FolderTree(Path.of("/")).labelledFrom(Path.of("/home/ada/app"));
    assertThat(tree.label("home/ada/app/main.k")).isEqualTo("main.k");
    assertThat(tree.label("home/ada/lib/a.k")).isEqualTo("../lib/a.k");
    assertThat(tree.label("opt/a.k")).isEqualTo("/opt/a.k");
    assertThat(Stream.of("home/ada/app", "home/ada", "home/ada/apple", "").map(tree::label))
        .containsExactly(".", "..", "../apple", "/");
    assertThat(new FolderTree(Path.of("/")).label("opt/a.k")).isEqualTo("opt/a.k");
    assertThat(new FolderTree(Path.of("/opt")).label("a/b.k")).isEqualTo("a/b.k");
  }
}
