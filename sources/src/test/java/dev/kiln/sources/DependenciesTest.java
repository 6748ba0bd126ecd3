package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static dev.kiln.sources.fetch.SourceException.Kind.REFUSED;
import static dev.kiln.sources.fetch.SourceException.Kind.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.mod.DefaultRegistry;
import dev.kiln.sources.mod.Dependencies;
import dev.kiln.sources.mod.DependencyRequest;
import dev.kiln.sources.mod.DependencyRequest.Option;
import dev.kiln.sources.mod.Resolution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DependenciesTest {
  /** SHA-256 of "abc". */
  private static final String ABC = "ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0=";

  /** Kiln's sum of the package `abc`, worked out apart from Kiln. Locks in use depend on it. */
  private static final String KILN_ABC = "v1:mHuBCTfeOF1xMAQ5n5TR+XYLWbrrbUBd4MlvqWtI3yk=";

  private static RealRegistry registry;
  private static GitHost host;
  private static WebServer web;

  @TempDir Path folder;
  private Path app;
  private Sources sources;

  @BeforeAll
  static void publish(@TempDir Path shared) throws Exception {
    registry = new RealRegistry(shared, false);
    host = new GitHost(shared.resolve("git"));
    web = new WebServer(host);
    for (String version : List.of("1.9", "1.10.2")) {
      registry.push("lib/base", version, Map.of("main.k", "base " + version));
    }
    registry.push(
        "lib/web-app",
        "1.0.0",
        Map.of("main.k", "web", "kcl.mod", "[dependencies]\nbase = \"1.9\""));
    registry.push(
        "lib/jobs",
        "1.0.0",
        Map.of("main.k", "jobs", "kcl.mod", "[dependencies]\nbase = \"1.10.2\""));
    // Depth first, the folder `a` comes before `a.k`. In a sort of whole paths it would not.
    registry.push(
        "lib/abc", "1.0.0", Map.of("a/x.k", "a", "a.k", "b", "main.k", "c", ".gitignore", "x"));
  }

  @AfterAll
  static void stop() {
    registry.close();
    web.close();
  }

  @BeforeEach
  void start() {
    app = folder.resolve("source/app");
    sources = sources("cache");
  }

  @Test
  void aDiamondGetsItsHighestVersionAndDashesBecomeUnderscores() throws IOException {
    depend("web-app = \"1.0.0\"\njobs = \"1.0.0\"");
    assertThat(mains()).isEqualTo(Map.of("web_app", "web", "jobs", "jobs", "base", "base 1.10.2"));
    assertThat(sources.downloads()).isEqualTo(3);
  }

  @Test
  void readsEachWayToNameARegistryPackage() throws IOException {
    depend(
        """
        old = { package = "base", version = "1.9" }
        full = { oci = "oci://%1$s/lib/base", tag = "1.9" }
        query = { oci = "oci://%1$s/lib/base?tag=1.9" }
        newest = { oci = "oci://%1$s/lib/base" }
        [dependencies.hostless]
        repo = "lib/base"
        tag = "1.9"
        """
            .formatted(registry.host()));
    assertThat(mains())
        .isEqualTo(
            Map.of(
                "old",
                "base 1.9",
                "full",
                "base 1.9",
                "query",
                "base 1.9",
                "hostless",
                "base 1.9",
                "newest",
                "base 1.10.2"));
  }

  @Test
  void takesGitPackagesByTagCommitBranchAndName() throws Exception {
    String first =
        host.commit(
            "mono",
            Map.of(
                "main.k", "first",
                "pkgs/a/kcl.mod",
                    "[package]\nname = \"alpha\"\n[dependencies]\nbeta = { path = \"../b\" }",
                "pkgs/a/main.k", "alpha",
                "pkgs/b/main.k", "beta",
                "broken/kcl.mod", "["));
    host.git("mono", "tag", "v1");
    host.commit("mono", Map.of("main.k", "second"));
    depend(
        """
        tagged = { git = "%1$s", tag = "v1" }
        pinned = { git = "%1$s", commit = "%2$s" }
        moving = { git = "%1$s", branch = "main" }
        renamed = { git = "%1$s", tag = "v1", package = "alpha" }
        """
            .formatted(url("mono"), first.substring(0, 7)));
    assertThat(mains())
        .isEqualTo(
            Map.of(
                "tagged", "first", "pinned", "first", "moving", "second", "renamed", "alpha",
                "beta", "beta"));
    Dependencies before = resolve().dependencies();
    host.commit("mono", Map.of("main.k", "third"));
    assertThat(before.floating()).isTrue();
    assertThat(mains()).containsEntry("moving", "third");
    assertThat(resolve().dependencies().digest()).isNotEqualTo(before.digest());
  }

  @Test
  void aVersionBesideARepositorySelectsThePackageThatTheKeyNames() throws Exception {
    host.commit(
        "keyed",
        Map.of(
            "main.k",
            "root",
            "a/kcl.mod",
            "[package]\nname = \"alpha\"\nversion = \"1.0.0\"",
            "a/main.k",
            "alpha"));
    String line = "%s = { git = \"" + url("keyed") + "\", branch = \"main\", version = \"%s\" }\n";
    depend(line.formatted("alpha", "1.0.0") + line.formatted("whole", "1.0.0"));
    assertThat(mains()).isEqualTo(Map.of("alpha", "alpha", "whole", "root"));
    depend(line.formatted("alpha", "2.0.0"));
    assertThatThrownBy(this::mains).hasMessageContaining("is there in 1.0.0, not 2.0.0");
  }

  @Test
  void aVendoredPackageBringsOnlyWhatItReachesInItsRepository() throws Exception {
    host.commit(
        "wide",
        Map.of(
            "README.md", "",
            "pkgs/a/kcl.mod",
                "[package]\nname = \"alpha\"\n[dependencies]\nbeta = { path = \"../b\" }",
            "pkgs/a/main.k", "import ..shared.names",
            "pkgs/b/main.k", "beta",
            "pkgs/c/main.k", "",
            "pkgs/shared/names.k", "",
            "pkgs/shared/unused.k", ""));
    host.git("wide", "tag", "v1");
    depend("alpha = { git = \"" + url("wide") + "\", tag = \"v1\", package = \"alpha\" }");
    resolve(Option.NO_VENDOR).vendor(app);
    assertThat(Fixtures.texts(new FolderTree(app.resolve("vendor/alpha_v1"))))
        .containsOnlyKeys("a/kcl.mod", "a/main.k", "b/main.k", "shared/names.k");
    assertThat(resolve(Option.NO_VENDOR).vendor(app)).containsExactly("vendor/alpha_v1");
    sources = sources("empty");
    assertThat(mains(Option.OFFLINE))
        .isEqualTo(Map.of("alpha", "import ..shared.names", "beta", "beta"));
  }

  @Test
  void pinnedAndCachedPackagesNeedNoRequestEvenAfterARestart() throws Exception {
    host.commit("pinned", Map.of("main.k", "git"));
    host.git("pinned", "tag", "v1");
    depend("jobs = \"1.0.0\"\nlib = { git = \"" + url("pinned") + "\", tag = \"v1\" }");
    assertFails(UNAVAILABLE, "--offline", () -> resolve(Option.OFFLINE));
    Map<String, String> online = mains();
    web.requests.clear();
    sources = sources("cache");
    assertThat(mains(Option.OFFLINE)).isEqualTo(online);
    assertThat(resolve().dependencies().floating()).isFalse();
    assertThat(web.requests).isEmpty();
  }

  @Test
  void aPathMayLeaveTheProgramButNotItsSourceAndMayFormACycle() throws IOException {
    Fixtures.write(
        folder,
        Map.of(
            "source/lib/main.k", "lib",
            "source/lib/kcl.mod", "[dependencies]\napp = { path = \"../app\" }\nbase = \"1.9\"",
            "source/app/main.k", "app",
            "outside/main.k", "outside"));
    depend("lib = { path = \"../lib\" }");
    lock("lib", "1.0.0", "stale");
    assertThat(mains()).isEqualTo(Map.of("lib", "lib", "app", "app", "base", "base 1.9"));
    depend("lib = { path = \"../../outside\" }");
    assertFails(INVALID, "leaves its source", this::resolve);
  }

  @Test
  void theProgramsOwnChoiceSettlesPackagesThatHaveNoOrder() throws IOException {
    Fixtures.write(
        folder.resolve("source"),
        Map.of(
            "a/kcl.mod", "[dependencies]\nbase = { path = \"fork\" }",
            "a/fork/main.k", "fork",
            "b/kcl.mod", "[dependencies]\nbase = \"1.9\""));
    String both = "a = { path = \"../a\" }\nb = { path = \"../b\" }\n";
    depend(both);
    assertThat(assertFails(INVALID, "a/kcl.mod:2:1", this::resolve).place())
        .hasToString("b/kcl.mod:2:1");
    depend(both + "base = { path = \"../a/fork\" }");
    assertThat(mains()).containsEntry("base", "fork");
  }

  @Test
  void equalPathsInTwoRepositoriesAreTwoPackages() throws Exception {
    for (String name : List.of("left", "right")) {
      host.commit(
          name,
          Map.of("kcl.mod", "[dependencies]\nutil = { path = \"util\" }", "util/main.k", name));
    }
    depend("left = { git = \"" + url("left") + "\" }\nright = { git = \"" + url("right") + "\" }");
    assertThat(assertFails(INVALID, "@left/kcl.mod:2:1", this::resolve).place())
        .hasToString("@right/kcl.mod:2:1");
  }

  @Test
  void aDownloadMustHaveTheLocksSumUnlessTheEntryIsForAnotherVersion() throws IOException {
    depend("abc = \"1.0.0\"");
    lock("abc", "1.0.0", ABC);
    assertThat(mains()).containsEntry("abc", "c");
    lock("abc", "1.0.0", "AAAA");
    assertFails(INVALID, "has the sum AAAA, and the download has " + ABC, this::resolve);
    assertFails(INVALID, "checksum mismatch", () -> resolve(Option.OFFLINE));
    assertThat(mains(Option.NO_SUM_CHECK)).containsEntry("abc", "c");
    lock("abc", "0.9.0", "AAAA");
    assertThat(mains()).containsEntry("abc", "c");
  }

  @Test
  void theLockPinsAPackageThatNamesNoVersion() throws IOException {
    depend("base = { oci = \"oci://" + registry.host() + "/lib/base\" }");
    lock("base", "1.9", "");
    assertThat(mains()).containsEntry("base", "base 1.9");
  }

  @Test
  void vendoringWritesTheLockAndMakesTheCacheNeedless() throws IOException {
    depend("abc = \"1.0.0\"\nweb-app = \"1.0.0\"\njobs = \"1.0.0\"");
    assertThat(resolve().vendor(app)).contains("vendor/abc_1.0.0", "vendor/base_1.10.2").hasSize(4);
    assertThat(Files.readString(app.resolve("kcl.mod.lock")))
        .startsWith(
            """
            [dependencies]
              [dependencies.abc]
                name = "abc"
                full_name = "abc_1.0.0"
                version = "1.0.0"
                sum = "%s"
                kiln_sum = "%s"
                reg = "%s"
                repo = "lib/abc"
                oci_tag = "1.0.0"
              [dependencies.base]
            """
                .formatted(ABC, KILN_ABC, registry.host()));
    Map<String, String> downloaded = mains(Option.NO_VENDOR);
    sources = sources("empty");
    assertThat(mains(Option.OFFLINE)).isEqualTo(downloaded);
  }

  @Test
  void anEditOfAVendoredPackageNeverReachesTheLock() throws IOException {
    depend("abc = \"1.0.0\"");
    resolve().vendor(app);
    Files.writeString(app.resolve("vendor/abc_1.0.0/main.k"), "edited");
    depend("abc = \"1.0.0\"\nbase = \"1.9\"");
    assertThat(resolve().vendor(app)).containsExactly("vendor/base_1.9");
    assertThat(app.resolve("kcl.mod.lock")).content().contains(ABC, KILN_ABC, "base_1.9");
  }

  @Test
  void vendoringWithoutTheSumCheckTakesATagThatMoved() throws Exception {
    registry.push("lib/moving", "1.0.0", Map.of("main.k", "first"));
    depend("moving = \"1.0.0\"");
    resolve(Option.NO_VENDOR).vendor(app);
    registry.push("lib/moving", "1.0.0", Map.of("main.k", "second"));
    assertThat(mains(Option.NO_VENDOR)).containsEntry("moving", "first");
    resolve(Option.NO_VENDOR, Option.NO_SUM_CHECK).vendor(app);
    assertThat(mains()).containsEntry("moving", "second");
    assertThat(mains(Option.NO_VENDOR)).containsEntry("moving", "second");
  }

  @Test
  void usesWhatKclDownloadedIfItMatchesTheLock() throws IOException {
    depend("abc = \"1.0.0\"");
    Fixtures.write(folder, Map.of("kcl/abc_1.0.0/main.k", "from kcl"));
    assertThat(mains(Option.OFFLINE)).containsEntry("abc", "from kcl");
    lock("abc", "1.0.0", ABC);
    assertThat(mains()).containsEntry("abc", "c");
  }

  @Test
  void aMountStandsInForADependencyAndBringsItsOwn() throws IOException {
    depend("missing = \"1.0.0\"");
    var mount = new Mount(Snapshot.ofText(Map.of("kcl.mod", "[dependencies]\nbase = \"1.9\"")), "");
    var program = new Mount(new FolderTree(app), "deep/below");
    assertThat(
            sources
                .dependencies(
                    new DependencyRequest(
                        program, Map.of("missing", mount), Keychain.NONE, Duration.ZERO, Set.of()))
                .mounts())
        .containsEntry("missing", mount)
        .containsKey("base");
  }

  @Test
  void theAddressPolicyHoldsForDependenciesEvenIfTheyAreCached() throws IOException {
    depend("base = \"1.9\"");
    assertThat(mains()).containsKey("base");
    sources = sources("cache", url("only"));
    assertFails(REFUSED, "--allowed-sources", this::resolve);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\uFEFF[dependencies]\r\n\tbase = \"1.9\"\r\n",
        "[ dependencies ] # für später\n'base' = '1.9'",
        "dependencies.base.version = \"1.9\""
      })
  void readsKclModAsPeopleSaveIt(String text) throws IOException {
    Fixtures.write(app, Map.of("kcl.mod", text));
    assertThat(mains()).isEqualTo(Map.of("base", "base 1.9"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "base = 1.9; give a version in quotes",
        "base = \"1.9; not valid TOML",
        "base = { gti = \"x\" }; exactly one of",
        "base = { git = \"x\", tag = \"a\", branch = \"b\" }; only one of",
        "base = { path = 3 }; must be a string",
        "base = { path = \"nowhere\" }; there is no folder `app/nowhere`",
        "\"../x\" = \"1\"; a name has only",
        "base = \"7.0\"; has no tag `7.0`"
      })
  void aWrongLineIsNamedWithItsCause(String line, String cause) throws IOException {
    depend("# a comment\n" + line);
    SourceException failure =
        assertFails(cause.contains("no tag") ? UNAVAILABLE : INVALID, cause, this::resolve);
    assertThat(failure.place()).hasToString("app/kcl.mod:3:1");
  }

  private Sources sources(String cache, String... allowed) {
    return new Sources(
        new Sources.Settings(
            folder.resolve(cache),
            1 << 30,
            SourceLimits.DEFAULT,
            AddressPolicy.forTenants(List.of(allowed)),
            DefaultRegistry.fromEnvironment(
                Map.of(
                    "KPM_REG", registry.host(), "KPM_REPO", "lib", "OCI_REG_PLAIN_HTTP", "on"))));
  }

  private static String url(String repository) {
    return "http://" + web.host() + "/" + repository;
  }

  private void depend(String lines) throws IOException {
    Fixtures.write(app, Map.of("kcl.mod", "[dependencies]\n" + lines + "\n"));
  }

  private void lock(String name, String version, String sum) throws IOException {
    Fixtures.write(
        app,
        Map.of(
            "kcl.mod.lock",
            """
            [dependencies]
              [dependencies.%s]
                version = "%2$s"
                sum = "%3$s"
                oci_tag = "%2$s"
            """
                .formatted(name, version, sum)));
  }

  private Resolution resolve(Option... options) {
    var program = new Mount(new FolderTree(folder.resolve("source")), "app");
    return sources.resolve(
        new DependencyRequest(program, Map.of(), Keychain.NONE, Duration.ZERO, Set.of(options)),
        new Mount(new FolderTree(folder), "kcl"));
  }

  /** Returns the text of each package's {@code main.k}. */
  private Map<String, String> mains(Option... options) {
    Map<String, String> mains = new TreeMap<>();
    resolve(options)
        .dependencies()
        .mounts()
        .forEach((name, mount) ->
            mount
                .tree()
                .file(TreePaths.join(mount.path(), "main.k"))
                .ifPresent(main -> mains.put(name, main.text())));
    return mains;
  }
}
