package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.mod.DefaultRegistry;
import dev.kiln.sources.mod.DependencyRequest;
import dev.kiln.sources.mod.DependencyRequest.Option;
import dev.kiln.sources.mod.Resolution;
import dev.kiln.sources.store.Archives;
import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the two sums of a lock vouch for. */
class LockTest {
  private static RealRegistry registry;

  @TempDir Path folder;

  @BeforeAll
  static void start(@TempDir Path shared) throws Exception {
    registry = new RealRegistry(shared, false);
  }

  @AfterAll
  static void stop() {
    registry.close();
  }

  @Test
  void kilnsSumSeesEveryChangeThatKclsMisses() throws Exception {
    publish(Map.of("a.k", "a", "main.k", "b"), "");
    vendor();
    assertThat(read("main.k")).isEqualTo("b");
    for (Map<String, String> moved :
        List.of(
            Map.of("a.k", "a", "main.k", "b", "z.target.k", "c"),
            Map.of("a.k", "a", "main.k", "b", "x.git/main.k", "c"),
            Map.of("a.txt", "a", "main.k", "b"),
            Map.of("a.k", "", "main.k", "ab"))) {
      publish(moved, "");
      assertFails(INVALID, "checksum mismatch: kcl.mod.lock has the kiln_sum v1:", this::resolve);
      assertFails(INVALID, "checksum mismatch", this::vendor);
    }
  }

  @Test
  void aLockFromKclServesUntilAFileThatItLeavesOutIsRead() throws Exception {
    publish(Map.of("main.k", "a", "z.target.k", "added"), "");
    lockAsKcl(sum("a"));
    assertThat(read("main.k")).isEqualTo("a");
    assertThatThrownBy(() -> read("z.target.k"))
        .hasMessageContainingAll("does not cover `z.target.k`", "`.tar`", "`kiln mod vendor`");
    vendor();
    assertThat(read("z.target.k")).isEqualTo("added");
  }

  @Test
  void vendoringForARunTrustsNoMoreThanTheLockDoes() throws Exception {
    publish(Map.of("main.k", "a", "z.target.k", "added"), "");
    lockAsKcl(sum("a"));
    assertThat(resolve().vendor(app())).isEmpty();
    assertThatThrownBy(() -> read("z.target.k")).hasMessageContaining("does not cover");
    publish(Map.of("main.k", "a", ".gitignore", "*.tmp"), "");
    assertThat(resolve().vendor(app())).containsExactly("vendor/lib_1");
  }

  @Test
  void theSumOfOnePackageDoesNotCoverItsNeighbours() throws Exception {
    String mod = "[package]\nname = \"alpha\"\n[dependencies]\nbeta = { path = \"../b\" }";
    publish(Map.of("a/kcl.mod", mod, "b/main.k", "beta"), "");
    Path file = app().resolve("kcl.mod");
    Files.writeString(file, Files.readString(file) + "package = \"alpha\"");
    lockAsKcl(sum(mod));
    assertThatThrownBy(() -> read("beta", "main.k"))
        .hasMessageContainingAll("`b/main.k`", "outside the package's folder");
    vendor();
    assertThat(read("beta", "main.k")).isEqualTo("beta");
  }

  @Test
  void aPackageThatExcludesFilesNeedsKilnsSumAndKeepsKcls() throws Exception {
    String mod = "[package]\nexclude = [\"notes.txt\"]";
    String declared = sum(mod + "a" + "notes");
    publish(Map.of("kcl.mod", mod, "main.k", "a"), declared);
    lockAsKcl(declared);
    assertThat(assertFails(INVALID, "`exclude`", this::resolve))
        .hasMessageContaining("`kiln mod vendor`")
        .hasMessageNotContaining("mismatch");
    vendor();
    assertThat(read("main.k")).isEqualTo("a");
    String extended = Files.readString(lock());
    assertThat(extended).contains(" sum = \"" + declared, "kiln_sum");

    Files.delete(lock());
    vendor();
    assertThat(lock()).hasContent(extended);
    publish(Map.of("kcl.mod", mod, "main.k", "changed"), declared);
    assertFails(INVALID, "checksum mismatch", this::resolve);
  }

  @Test
  void aDeclaredSumExcusesNoOtherMismatch() throws Exception {
    publish(Map.of("kcl.mod", "[package]", "main.k", "changed"), sum("locked"));
    lockAsKcl(sum("locked"));
    assertFails(INVALID, "checksum mismatch", this::vendor);
    publish(Map.of("kcl.mod", "[package]\nexclude = [\"x\"]"), sum("published again"));
    assertFails(INVALID, "checksum mismatch", this::vendor);
  }

  @Test
  void kilnsSumIsOfTheDownloadAndNotOfKclsFolder() throws Exception {
    publish(Map.of("main.k", "a"), "");
    Fixtures.write(folder, Map.of("kcl/lib_1/main.k", "a", "kcl/lib_1/lib.tar", "left over"));
    lockAsKcl(sum("a"));
    vendor();
    new Scratch(folder.resolve("kcl")).close();
    assertThat(lock()).content().contains("kiln_sum");
    assertThat(read("main.k")).isEqualTo("a");
  }

  @Test
  void aSumOfAnUnknownVersionIsNotPassedOver() throws Exception {
    publish(Map.of("main.k", "a"), "");
    vendor();
    Files.writeString(lock(), Files.readString(lock()).replace("\"v1:", "\"v2:"));
    assertFails(INVALID, "Upgrade Kiln", this::resolve);
  }

  /** Moves the tag that the program depends on, and empties the cache. */
  private void publish(Map<String, String> files, String declaredSum) throws Exception {
    byte[] layer = Archives.pack(Snapshot.ofText(files));
    String manifest =
        new String(RealRegistry.manifest(layer), UTF_8)
            .replace(
                "\"layers\"",
                "\"annotations\": {\"org.kcllang.package.sum\": \"%s\"}, \"layers\""
                    .formatted(declaredSum));
    registry.push("lib", "1", layer, manifest.getBytes(UTF_8));
    Fixtures.write(app(), Map.of("kcl.mod", "[dependencies.lib]\nrepo = \"lib\"\ntag = \"1\"\n"));
    new Scratch(folder.resolve("cache")).close();
  }

  private static String sum(String contents) {
    return Base64.getEncoder().encodeToString(Digests.sha256().digest(contents.getBytes(UTF_8)));
  }

  private void lockAsKcl(String sum) throws IOException {
    Files.writeString(lock(), "[dependencies.lib]\nsum = \"" + sum + "\"\noci_tag = \"1\"\n");
  }

  /** Does what {@code kiln mod vendor} does, and keeps only the lock. */
  private void vendor() throws IOException {
    resolve(Option.NO_VENDOR, Option.EXTEND_LOCK).vendor(app());
    new Scratch(app().resolve("vendor")).close();
  }

  private String read(String path) {
    return read("lib", path);
  }

  private String read(String name, String path) {
    Mount mount = resolve().dependencies().mounts().get(name);
    return mount.tree().file(TreePaths.join(mount.path(), path)).orElseThrow().text();
  }

  private Resolution resolve(Option... options) {
    var settings =
        new Sources.Settings(
            folder.resolve("cache"),
            1 << 30,
            SourceLimits.DEFAULT,
            AddressPolicy.ANY,
            new DefaultRegistry(registry.host(), "none", true));
    var disk = new FolderTree(folder);
    return new Sources(settings)
        .resolve(
            new DependencyRequest(
                new Mount(disk, "app"), Map.of(), Keychain.NONE, Duration.ZERO, Set.of(options)),
            new Mount(disk, "kcl"));
  }

  private Path app() {
    return folder.resolve("app");
  }

  private Path lock() {
    return app().resolve("kcl.mod.lock");
  }
}
