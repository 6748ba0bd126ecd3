package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.Fixtures.texts;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static dev.kiln.sources.fetch.SourceException.Kind.REFUSED;
import static dev.kiln.sources.fetch.SourceException.Kind.TOO_LARGE;
import static dev.kiln.sources.fetch.SourceException.Kind.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.remote.Remotes;
import dev.kiln.sources.store.Cache;
import java.lang.ref.WeakReference;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GitTest {
  @TempDir Path folder;
  private GitHost host;
  private WebServer web;
  private Sources sources;

  @BeforeEach
  void start() throws Exception {
    host = new GitHost(folder.resolve("git"));
    web = new WebServer(host);
    sources = Fixtures.sources(folder.resolve("cache"));
  }

  @AfterEach
  void stop() {
    web.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachKindOfRefGivesItsExactTree(boolean oldProtocol) throws Exception {
    host.oldProtocol = oldProtocol;
    String old = host.commit("app", Map.of("main.k", "0"));
    String one = host.commit("app", Map.of("main.k", "1"));
    host.git("app", "tag", "-a", "v1.0.0", "-m", "One");
    String two = host.commit("app", Map.of("main.k", "2"));
    host.git("app", "tag", "v1.10.0");
    host.git("app", "branch", "team/next");
    String head = host.commit("app", Map.of("main.k", "3"));

    assertFetches(Ref.DEFAULT, "main@sha1:" + head, "3");
    assertFetches(Ref.branch("team/next"), "team/next@sha1:" + two, "2");
    assertFetches(Ref.tag("v1.0.0"), "v1.0.0@sha1:" + one, "1");
    assertFetches(Ref.semver("1.x"), "v1.10.0@sha1:" + two, "2");
    assertFails(UNAVAILABLE, "start with `web/`", () -> fetch(Ref.semver("1.x", "web/")));
    assertFetches(Ref.commit(old), "sha1:" + old, "0");
    assertFetches(Ref.commit(old.substring(0, 8)), "sha1:" + old, "0");
  }

  @Test
  void rangesWithOtherTagPrefixesAreRememberedApart() throws Exception {
    var cache = new Cache(folder.resolve("cache"), 1 << 20, SourceLimits.DEFAULT);
    var remotes = new Remotes(cache, SourceLimits.DEFAULT, AddressPolicy.ANY);
    Function<String, Remote> range =
        prefix -> new Remote.Git("http://" + web.host() + "/app", Ref.semver("1.x", prefix), false);
    for (String prefix : List.of("web/", "db/")) {
      host.commit("app", Map.of("main.k", prefix));
      host.git("app", "tag", prefix + "v1.0.0");
      remotes.fetch(range.apply(prefix), Keychain.NONE, Duration.ZERO);
    }
    assertThat(remotes.cached(range.apply("web/"), Keychain.NONE).orElseThrow().revision())
        .startsWith("web/v1.0.0@");
  }

  @Test
  void saysWhatIsMissing() throws Exception {
    host.folder("app");
    assertFails(UNAVAILABLE, "no default branch", () -> fetch(Ref.DEFAULT));
    host.commit("app", Map.of("main.k", "1"));
    assertFails(
        UNAVAILABLE, "/app: the repository has no branch `dev`", () -> fetch(Ref.branch("dev")));
    assertFails(UNAVAILABLE, "no tag `v1`", () -> fetch(Ref.tag("v1")));
    assertFails(UNAVAILABLE, "no tag is in the range", () -> fetch(Ref.semver("1.x")));
    assertFails(UNAVAILABLE, "no commit 1111", () -> fetch(Ref.commit("1".repeat(40))));
    assertFails(INVALID, "not a commit id", () -> fetch(Ref.commit("main")));
    assertFails(UNAVAILABLE, "no such repository", () -> fetch(url("other"), false));
    assertFails(
        INVALID, "starts with https://", () -> fetch("ftp://" + web.host() + "/app", false));
  }

  @Test
  void followsAForcePushAndAMovedTag() throws Exception {
    String base = host.commit("app", Map.of("main.k", "1"));
    host.commit("app", Map.of("dropped.k", "x"));
    host.git("app", "tag", "v1");
    assertThat(texts(fetch(Ref.tag("v1")).tree())).containsKey("dropped.k");
    assertThat(texts(fetch(Ref.DEFAULT).tree())).containsKey("dropped.k");
    host.git("app", "reset", "-q", "--hard", base);
    String rewritten = host.commit("app", Map.of("main.k", "2"));
    host.git("app", "tag", "-f", "v1");
    assertFetches(Ref.DEFAULT, "main@sha1:" + rewritten, "2");
    assertFetches(Ref.tag("v1"), "v1@sha1:" + rewritten, "2");
  }

  @Test
  void sourcesShareOneDownloadAndAPollDownloadsNothing() throws Exception {
    String commit = host.commit("app", Map.of("main.k", "1"));
    assertThat(Fixtures.atOnce(20, _ -> fetch(Ref.DEFAULT).revision()))
        .containsOnly("main@sha1:" + commit);
    sources = Fixtures.sources(folder.resolve("cache"));
    assertFetches(Ref.branch("main"), "main@sha1:" + commit, "1");
    assertThat(host.packsSent).hasValue(1);

    web.requests.clear();
    fetch(Ref.commit(commit));
    sources.fetch(
        new Remote.Git(url("app"), Ref.DEFAULT, false), Keychain.NONE, Duration.ofHours(1));
    assertThat(web.requests).isEmpty();
  }

  @Test
  void followsLinksInsideTheRepositoryAndRefusesOneThatLeaves() throws Exception {
    Files.createSymbolicLink(host.folder("app").resolve("prod"), Path.of("base"));
    host.commit("app", Map.of("base/main.k", "1"));
    assertThat(texts(fetch(Ref.DEFAULT).tree()))
        .isEqualTo(Map.of("base/main.k", "1", "prod/main.k", "1"));
    Files.createSymbolicLink(host.folder("app").resolve("out.k"), Path.of("../elsewhere"));
    host.commit("app", Map.of());
    assertFails(INVALID, "the link `out.k` leaves its tree", () -> fetch(Ref.DEFAULT));
  }

  @Test
  void takesASubmoduleAtItsRecordedCommitOnlyWhenAsked() throws Exception {
    commitWithSubmodule("../lib", host.commit("lib", Map.of("lib.k", "old")));
    host.commit("lib", Map.of("lib.k", "new"));
    assertThat(texts(fetch(url("app"), true).tree())).containsEntry("deps/lib/lib.k", "old");

    Fetched without = fetch(url("app"), false);
    assertThat(without.tree().file("main.k")).isPresent();
    assertThatThrownBy(() -> without.tree().file("deps/lib/lib.k"))
        .hasMessageContaining("recurseSubmodules");
  }

  @Test
  void aSubmoduleThatCannotBeFetchedFailsTheWholeSource() throws Exception {
    String commit = host.commit("lib", Map.of("lib.k", "1"));
    commitWithSubmodule("../gone", commit);
    assertFails(
        UNAVAILABLE, "submodule `deps/lib`: no such repository", () -> fetch(url("app"), true));
    commitWithSubmodule(host.folder("lib").toString(), commit);
    assertFails(REFUSED, "local", () -> fetch(url("app"), true));
    commitWithSubmodule(url("lib"), commit);
    sources = Fixtures.sources(folder.resolve("cache"), SourceLimits.DEFAULT, List.of(url("app")));
    assertFails(REFUSED, "--allowed-sources", () -> fetch(url("app"), true));
    assertThat(Fixtures.filesBelow(folder.resolve("cache"))).isEmpty();
  }

  @Test
  void refusesARepositoryPastTheLimitsAndKeepsNothingOfIt() throws Exception {
    sources =
        Fixtures.sources(
            folder.resolve("cache"), new SourceLimits(20_000, 2, Duration.ofMinutes(1)), List.of());
    host.commit("app", Map.of("a", "x".repeat(30_000)));
    assertFails(TOO_LARGE, "the source is larger", () -> fetch(Ref.DEFAULT));
    host.commit("app", Map.of("a", "1", "b", "2", "c", "3"));
    assertFails(TOO_LARGE, "more files than the limit of 2", () -> fetch(Ref.DEFAULT));
    byte[] noise = new byte[100_000];
    new Random(1).nextBytes(noise);
    Files.write(host.folder("app").resolve("a"), noise);
    host.commit("app", Map.of());
    assertFails(TOO_LARGE, "the download is larger", () -> fetch(Ref.DEFAULT));
    assertThat(Fixtures.filesBelow(folder.resolve("cache"))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"http", "git", "oci"})
  void aHungRemoteTimesOutAndIsHungUpOn(String scheme) throws Exception {
    sources =
        Fixtures.sources(
            folder.resolve("cache"), new SourceLimits(1000, 10, Duration.ofSeconds(3)), List.of());
    try (var silent = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      silent.setSoTimeout(60_000);
      String url = scheme + "://127.0.0.1:" + silent.getLocalPort() + "/app";
      Remote remote =
          scheme.equals("oci")
              ? new Remote.Oci(url, Ref.DEFAULT, true)
              : new Remote.Git(url, Ref.DEFAULT, false);
      assertFails(
          UNAVAILABLE,
          "timed out after 3.0 s",
          () -> sources.fetch(remote, Keychain.NONE, Duration.ZERO));
      try (Socket connection = silent.accept()) {
        connection.setSoTimeout(60_000);
        assertThat(connection.getInputStream().readAllBytes()).isNotEmpty();
      }
    }
  }

  @Test
  void refusesAPackThatClaimsTooManyObjects() throws Exception {
    String commit = "1".repeat(40);
    String refs =
        "001e# service=git-upload-pack\n0000"
            + packet(commit + " HEAD\0ofs-delta multi_ack_detailed\n")
            + packet(commit + " refs/heads/main\n")
            + "0000";
    String pack = packet("NAK\n") + "PACK\0\0\0\2\177\0\0\0";
    try (var server =
        new WebServer(exchange -> {
          boolean listing = exchange.getRequestMethod().equals("GET");
          WebServer.reply(
              exchange,
              200,
              listing ? refs : pack,
              "Content-Type",
              "application/x-git-upload-pack-" + (listing ? "advertisement" : "result"));
        })) {
      assertFails(
          TOO_LARGE, "more git objects", () -> fetch("http://" + server.host() + "/app", false));
    }
  }

  private static String packet(String line) {
    return "%04x%s".formatted(line.length() + 4, line);
  }

  @Test
  void aHungRemoteHoldsUpNoOther() throws Exception {
    String commit = host.commit("app", Map.of("main.k", "1"));
    try (var silent = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      var hung =
          CompletableFuture.runAsync(
              () -> fetch("http://127.0.0.1:" + silent.getLocalPort() + "/app", false));
      try (Socket _ = silent.accept()) {
        assertFetches(Ref.DEFAULT, "main@sha1:" + commit, "1");
        assertThat(hung).isNotDone();
      }
    }
  }

  private void commitWithSubmodule(String url, String commit) throws Exception {
    Files.createDirectories(host.folder("app").resolve("deps/lib"));
    host.git("app", "update-index", "--add", "--cacheinfo", "160000," + commit + ",deps/lib");
    host.commit(
        "app",
        Map.of(
            "main.k",
            "1",
            ".gitmodules",
            "[submodule \"lib\"]\npath = deps/lib\nurl = " + url + "\n"));
  }

  @Test
  void aBranchThatMovesOnFreesTheHeapOfItsEarlierRevision() throws Exception {
    host.commit("app", Map.of("main.k", "1"));
    var earlier = new WeakReference<>(fetch(Ref.DEFAULT).tree());
    fetch(Ref.DEFAULT);
    assertThat(Fixtures.isCollected(earlier)).isFalse();
    host.commit("app", Map.of("main.k", "2"));
    fetch(Ref.DEFAULT);
    assertThat(Fixtures.isCollected(earlier)).isTrue();
  }

  private void assertFetches(Ref ref, String revision, String text) {
    Fetched fetched = fetch(ref);
    assertThat(fetched.revision()).isEqualTo(revision);
    assertThat(texts(fetched.tree())).isEqualTo(Map.of("main.k", text));
  }

  private String url(String repository) {
    return "http://" + web.host() + "/" + repository;
  }

  private Fetched fetch(Ref ref) {
    return sources.fetch(new Remote.Git(url("app"), ref, false), Keychain.NONE, Duration.ZERO);
  }

  private Fetched fetch(String url, boolean submodules) {
    return sources.fetch(
        new Remote.Git(url, Ref.DEFAULT, submodules), Keychain.NONE, Duration.ZERO);
  }
}
