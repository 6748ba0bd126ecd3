package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.Fixtures.bytesBelow;
import static dev.kiln.sources.Fixtures.noise;
import static dev.kiln.sources.Fixtures.secret;
import static dev.kiln.sources.Fixtures.texts;
import static dev.kiln.sources.fetch.SourceException.Kind.REFUSED;
import static dev.kiln.sources.fetch.SourceException.Kind.TOO_LARGE;
import static dev.kiln.sources.fetch.SourceException.Kind.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a new commit costs, by the bytes that a real git server sends and the bytes on disk. */
class GitChangesTest {
  private static final int LARGE = 100_000;

  /** More than the lists of refs, a commit and a few small objects take. */
  private static final int LITTLE = 4_000;

  @TempDir Path folder;
  private final Map<String, String> files = new HashMap<>();
  private GitHost host;
  private WebServer web;
  private Path cache;
  private Sources sources;
  private String first;

  @BeforeEach
  void start() throws Exception {
    host = new GitHost(folder.resolve("git"));
    web = new WebServer(host);
    cache = folder.resolve("cache");
    sources = Fixtures.sources(cache);
    files.put("lib/large", noise(0, LARGE));
    first = commit("app/main.k", "0");
  }

  @AfterEach
  void stop() {
    web.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNewCommitCostsOnlyWhatIsNewAlsoAfterARestartOrAForcePush(boolean oldProtocol)
      throws Exception {
    host.oldProtocol = oldProtocol;
    assertThat(download(Ref.DEFAULT)).isGreaterThan(LARGE / 2);
    long onDisk = bytesBelow(cache);
    commit("app/main.k", "skipped");
    commit("app/main.k", "1");
    web.requests.clear();
    assertThat(download(Ref.DEFAULT)).isLessThan(LITTLE);
    assertThat(web.requests).hasSize(oldProtocol ? 2 : 3);
    assertThat(cache.resolve("tmp")).isEmptyDirectory();

    sources = Fixtures.sources(cache);
    commit("app/other.k", "2");
    assertThat(download(Ref.DEFAULT)).isLessThan(LITTLE);

    host.git("app", "checkout", "-q", "--orphan", "rewritten");
    commit("app/main.k", "3");
    host.git("app", "branch", "-M", "main");
    assertThat(download(Ref.DEFAULT)).isLessThan(LITTLE);
    assertThat(bytesBelow(cache)).isLessThan(onDisk + LITTLE);

    commit("lib/large", files.get("lib/large") + "more");
    assertThat(download(Ref.DEFAULT)).as("a delta of the large file").isLessThan(LITTLE);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aServerThatHasForgottenTheCachedCommitsStillGivesTheNewOne(boolean oldProtocol)
      throws Exception {
    host.oldProtocol = oldProtocol;
    download(Ref.DEFAULT);
    Files.move(host.folder("app"), folder.resolve("gone"));
    commit("app/main.k", "unrelated");
    assertThat(download(Ref.DEFAULT)).isBetween(LARGE / 2L, (long) LARGE);
  }

  @Test
  void aListingThatIsOlderThanAPushStillGivesItsCommitCheaply() throws Exception {
    download(Ref.DEFAULT);
    host.git("app", "checkout", "-q", "-b", "next");
    commit("app/main.k", "listed");
    fetch(sources, Ref.branch("main"), Keychain.NONE);
    host.commit("app", Map.of("app/main.k", "later"));
    host.bytesSent.set(0);

    var next = new Remote.Git(url(), Ref.branch("next"), true);
    assertThat(texts(sources.fetch(next, Keychain.NONE, Duration.ofHours(1)).tree()))
        .isEqualTo(files);
    assertThat(host.bytesSent).hasValueLessThan(LITTLE);
  }

  @Test
  void aRepositoryOnDiskOrOnAPlainWebServerIsFollowedToo() throws Exception {
    sources = Fixtures.sources(cache, SourceLimits.DEFAULT, AddressPolicy.ANY);
    Path git = host.folder("app").resolve(".git");
    try (var plain =
        new WebServer(exchange -> {
          Path file = git.resolve(exchange.getRequestURI().getPath().substring("/app/".length()));
          boolean found = Files.isRegularFile(file);
          WebServer.reply(
              exchange, found ? 200 : 404, found ? Files.readAllBytes(file) : new byte[0]);
        })) {
      for (String text : List.of("1", "2")) {
        commit("app/main.k", text);
        host.git("app", "update-server-info");
        for (String url : List.of(git.toString(), "http://" + plain.host() + "/app")) {
          var remote = new Remote.Git(url, Ref.DEFAULT, false);
          assertThat(texts(sources.fetch(remote, Keychain.NONE, Duration.ZERO).tree()))
              .isEqualTo(files);
        }
      }
    }
  }

  @Test
  void branchesTagsAndPinnedCommitsBuildOnEachOther() throws Exception {
    commit("app/main.k", "1");
    download(Ref.DEFAULT);
    host.git("app", "checkout", "-q", "-b", "next");
    commit("app/main.k", "2");
    assertThat(download(Ref.branch("next"))).isLessThan(LITTLE);
    commit("app/main.k", "3");
    host.git("app", "tag", "-a", "v1.0.0", "-m", "One");
    assertThat(download(Ref.semver("1.x"))).isLessThan(LITTLE);
    files.put("app/main.k", "0");
    assertThat(download(Ref.commit(first))).as("an ancestor").isLessThan(LITTLE);
  }

  @Test
  void aCacheThatWasCutShortCostsOneDownload() throws Exception {
    download(Ref.DEFAULT);
    for (Path file : Fixtures.filesBelow(cache)) {
      try (var open = new RandomAccessFile(file.toFile(), "rw")) {
        open.setLength(open.length() / 2);
      }
    }
    assertThat(download(Ref.DEFAULT)).isGreaterThan(LARGE / 2);
    commit("app/main.k", "1");
    assertThat(download(Ref.DEFAULT)).isLessThan(LITTLE);
  }

  @Test
  void damageThatOnlyADownloadFindsCostsAWholeOne() throws Exception {
    download(Ref.DEFAULT);
    for (Path file : Fixtures.filesBelow(cache)) {
      if (Files.size(file) > LARGE) {
        Fixtures.spoilUnnoticed(file, LARGE / 2);
      }
    }
    commit("lib/large", files.get("lib/large") + "more");
    assertThat(download(Ref.DEFAULT)).isGreaterThan(LARGE / 2);
  }

  @Test
  void twoProcessesFetchSeveralBranchesIntoOneCacheAtOnce() throws Exception {
    List<Sources> processes = List.of(sources, Fixtures.sources(cache));
    for (int round = 0; round < 2; round++) {
      for (int branch = 0; branch < 3; branch++) {
        commit("app/main.k", round + "/" + branch);
        host.git("app", "branch", "-f", "b" + branch);
      }
      List<Tree> trees =
          Fixtures.atOnce(
              6, i -> fetch(processes.get(i % 2), Ref.branch("b" + i % 3), Keychain.NONE));
      for (int i = 0; i < trees.size(); i++) {
        files.put("app/main.k", round + "/" + i % 3);
        assertThat(texts(trees.get(i))).isEqualTo(files);
      }
    }
  }

  @Test
  void aSubmoduleIsAskedOnlyWhenItMovesAndThenOnlyForWhatIsNew() throws Exception {
    String large = noise(1, LARGE);
    String lib = host.commit("lib", Map.of("large", large, "lib.k", "1"));
    pinSubmodule(lib);
    files.putAll(Map.of("dep/large", large, "dep/lib.k", "1"));
    download(Ref.DEFAULT);

    web.requests.clear();
    pinSubmodule(lib);
    assertThat(download(Ref.DEFAULT)).isLessThan(LITTLE);
    assertThat(web.requests).isNotEmpty().noneMatch(request -> request.contains("/lib"));

    pinSubmodule(host.commit("lib", Map.of("lib.k", "2")));
    files.put("dep/lib.k", "2");
    assertThat(download(Ref.DEFAULT)).isLessThan(LITTLE);

    assertFails(UNAVAILABLE, "no commit " + lib, () -> download(Ref.commit(lib)));
    sources = Fixtures.sources(cache, SourceLimits.DEFAULT, List.of(url()));
    pinSubmodule(host.git("lib", "rev-parse", "HEAD"));
    assertFails(REFUSED, "--allowed-sources", () -> download(Ref.DEFAULT));
  }

  private void pinSubmodule(String commit) throws Exception {
    Files.createDirectories(host.folder("app").resolve("dep"));
    host.git("app", "update-index", "--add", "--cacheinfo", "160000," + commit + ",dep");
    files.put(".gitmodules", "[submodule \"lib\"]\npath = dep\nurl = ../lib\n");
    host.commit("app", Map.of(".gitmodules", files.get(".gitmodules")));
  }

  @Test
  void aTreeThatPassesALimitByASmallStepIsRefused() throws Exception {
    sources =
        Fixtures.sources(cache, new SourceLimits(LARGE + 100, 3, Duration.ofMinutes(1)), List.of());
    download(Ref.DEFAULT);
    long onDisk = bytesBelow(cache);
    commit("app/more.k", "x".repeat(100));
    assertFails(TOO_LARGE, "the source is larger", () -> download(Ref.DEFAULT));
    files.put("app/more.k", "");
    commit("app/still.k", "");
    assertFails(TOO_LARGE, "more files than the limit of 3", () -> download(Ref.DEFAULT));
    assertThat(bytesBelow(cache)).isEqualTo(onDisk);
  }

  @Test
  void otherCredentialsBuildOnNothingThatTheFirstHaveFetched() throws Exception {
    host.requiredAuthorization = "Bearer one";
    fetch(sources, Ref.DEFAULT, secret(url(), "bearerToken", "one"));
    commit("app/main.k", "1");
    Keychain other = secret(url(), "bearerToken", "two");
    assertFails(UNAVAILABLE, "refused", () -> fetch(sources, Ref.commit(first), other));

    host.requiredAuthorization = "Bearer two";
    host.bytesSent.set(0);
    assertThat(texts(fetch(sources, Ref.DEFAULT, other))).isEqualTo(files);
    assertThat(host.bytesSent).hasValueGreaterThan(LARGE / 2);
  }

  private String commit(String path, String text) throws Exception {
    files.put(path, text);
    return host.commit("app", files);
  }

  /** Checks that a ref gives the files, and returns how many bytes the server sent for them. */
  private long download(Ref ref) {
    host.bytesSent.set(0);
    assertThat(texts(fetch(sources, ref, Keychain.NONE))).isEqualTo(files);
    return host.bytesSent.get();
  }

  private Tree fetch(Sources from, Ref ref, Keychain keychain) {
    return from.fetch(new Remote.Git(url(), ref, true), keychain, Duration.ZERO).tree();
  }

  private String url() {
    return "http://" + web.host() + "/app";
  }
}
