package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.mod.DependencyRequest;
import dev.kiln.sources.mod.DependencyRequest.Option;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What vendoring does with a package that is already there. */
class VendorEditsTest {
  @TempDir Path folder;
  private GitHost host;
  private Path app;

  @BeforeEach
  void publish() throws Exception {
    host = new GitHost(folder.resolve("git"));
    host.commit("lib", Map.of("main.k", "a = 1", "more.k", "b = 1", "notes.txt", "hello"));
    host.git("lib", "tag", "v1");
    app = folder.resolve("app");
  }

  @Test
  void editsAreNamedAndKeptUnlessTheyAreToBeOverwritten() throws Exception {
    depend("tag = \"v1\"");
    vendor();
    Files.delete(app.resolve("vendor/lib_v1/notes.txt"));
    assertThat(vendor()).containsExactly("vendor/lib_v1");
    Fixtures.write(app, Map.of("vendor/lib_v1/main.k", "a = 2", "vendor/lib_v1/sub/mine.k", ""));
    Files.delete(app.resolve("vendor/lib_v1/more.k"));

    assertThat(assertFails(INVALID, "--overwrite", this::vendor))
        .hasMessageContainingAll(
            "app/vendor/lib_v1/main.k (edited)", "sub/mine.k (added)", "more.k (deleted)");
    assertThat(app.resolve("vendor/lib_v1/main.k")).hasContent("a = 2");
    assertThat(app.toFile().list()).containsOnly("kcl.mod", "kcl.mod.lock", "vendor");

    vendor(Option.OVERWRITE);
    assertThat(app.resolve("vendor/lib_v1/main.k")).hasContent("a = 1");
    assertThat(app.resolve("vendor/lib_v1/sub")).doesNotExist();
  }

  @Test
  void aBranchThatMovedIsNoEdit() throws Exception {
    depend("branch = \"main\"");
    vendor();
    host.commit("lib", Map.of("main.k", "a = 2", "new.k", ""));
    vendor();
    assertThat(app.resolve("vendor/lib_main/main.k")).hasContent("a = 2");

    host.commit("lib", Map.of("main.k", "a = 3"));
    Fixtures.write(app, Map.of("vendor/lib_main/more.k", "b = 2"));
    assertThat(assertFails(INVALID, "more.k (edited)", this::vendor))
        .hasMessageNotContaining("main.k");
  }

  @Test
  void aNewVersionLeavesTheOldFolderAlone() throws Exception {
    depend("tag = \"v1\"");
    vendor();
    Fixtures.write(app, Map.of("vendor/lib_v1/main.k", "mine"));
    host.git("lib", "tag", "v2");
    depend("tag = \"v2\"");

    assertThat(vendor()).containsExactly("vendor/lib_v2");
    assertThat(app.resolve("vendor/lib_v1/main.k")).hasContent("mine");
  }

  @Test
  void aLinkToAWorkingCopyIsKept() throws Exception {
    depend("tag = \"v1\"");
    Files.createDirectories(app.resolve("vendor"));
    Files.createSymbolicLink(app.resolve("vendor/lib_v1"), host.folder("lib"));

    assertFails(INVALID, "vendor/lib_v1 (a link)", this::vendor);
  }

  private void depend(String ref) throws Exception {
    Fixtures.write(
        app,
        Map.of(
            "kcl.mod",
            "[dependencies]\nlib = { git = \"%s\", %s }".formatted(host.folder("lib"), ref)));
  }

  private List<String> vendor(Option... more) throws IOException {
    Set<Option> options = EnumSet.of(Option.NO_VENDOR, Option.EXTEND_LOCK);
    options.addAll(List.of(more));
    var disk = new FolderTree(folder);
    return Fixtures.sources(folder.resolve("cache"), SourceLimits.DEFAULT, AddressPolicy.ANY)
        .resolve(
            new DependencyRequest(
                new Mount(disk, "app"), Map.of(), Keychain.NONE, Duration.ZERO, options),
            new Mount(disk, "kcl"))
        .vendor(app);
  }
}
