package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.Fixtures.run;
import static dev.kiln.sources.Fixtures.secret;
import static dev.kiln.sources.Fixtures.texts;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static dev.kiln.sources.fetch.SourceException.Kind.REFUSED;
import static dev.kiln.sources.fetch.SourceException.Kind.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceLimits;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Git's own protocol and HTTP, and where credentials go. {@link GitSshTest} has SSH. */
class GitAccessTest {
  private static final Map<String, String> FILES = Map.of("main.k", "a = 1");

  @TempDir Path folder;
  private GitHost host;
  private Sources sources;
  private String commit;

  @BeforeEach
  void start() throws Exception {
    host = new GitHost(folder.resolve("git"));
    commit = host.commit("app", FILES);
    sources = Fixtures.sources(folder.resolve("cache"));
  }

  @Test
  void fetchesFromAGitDaemon() throws Exception {
    int port = Fixtures.freePort();
    Process daemon =
        new ProcessBuilder(
                run(folder, "git", "--exec-path") + "/git-daemon",
                "--export-all",
                "--listen=127.0.0.1",
                "--port=" + port,
                "--base-path=" + folder.resolve("git"))
            .start();
    try {
      Fixtures.awaitPort(daemon, port);
      assertThat(fetch("git://127.0.0.1:" + port + "/app")).isEqualTo(FILES);
      assertFails(
          UNAVAILABLE,
          "repository not exported",
          () -> fetch("git://127.0.0.1:" + port + "/other"));
    } finally {
      daemon.destroy();
    }
  }

  @Test
  void logsInWithAPasswordOrATokenAndNeverShowsThem() throws Exception {
    try (var web = new WebServer(host)) {
      String url = "http://" + web.host() + "/app";
      host.requiredAuthorization = Credentials.login("ada", "s3cret").authorization().orElseThrow();
      assertThat(fetch(url, "username", "ada", "password", "s3cret\n")).isEqualTo(FILES);
      assertThat(fetch("http://ada:s3cret@" + web.host() + "/app")).isEqualTo(FILES);
      assertThat(
              assertFails(
                  UNAVAILABLE,
                  "refused the credentials",
                  () -> fetch("http://ada:wr0ng@" + web.host() + "/app")))
          .hasMessageNotContaining("wr0ng");
      host.requiredAuthorization = "Bearer t0ken";
      assertThat(fetch(url, "bearerToken", "t0ken")).isEqualTo(FILES);
      assertThat(
              assertFails(
                  INVALID, "bearer token", () -> fetch(url, "bearerToken", "t0ken\r\nX: y")))
          .hasMessageNotContaining("t0ken");
    }
  }

  @Test
  void whatOneTenantFetchedIsNotServedToAnother() throws Exception {
    try (var web = new WebServer(host)) {
      host.requiredAuthorization = "Bearer t0ken";
      String url = "http://" + web.host() + "/app";
      for (Ref ref : List.of(Ref.DEFAULT, Ref.commit(commit))) {
        var remote = new Remote.Git(url, ref, false);
        Duration stale = Duration.ofHours(1);
        assertThat(texts(sources.fetch(remote, secret(url, "bearerToken", "t0ken"), stale).tree()))
            .isEqualTo(FILES);
        assertFails(
            UNAVAILABLE,
            "requires authentication",
            () -> sources.fetch(remote, Keychain.NONE, stale));
        assertFails(
            UNAVAILABLE,
            "refused",
            () -> sources.fetch(remote, secret(url, "bearerToken", "other"), stale));
      }
    }
  }

  @Test
  void aPublicRepositoryCannotCarryAPrivateSubmoduleIntoTheSharedCache() throws Exception {
    var open = new GitHost(folder.resolve("open"));
    host.requiredAuthorization = "Bearer t0ken";
    try (var closed = new WebServer(host);
        var web = new WebServer(open)) {
      String secretUrl = "http://" + closed.host() + "/app";
      Files.createDirectories(open.folder("outer").resolve("inner"));
      open.git("outer", "update-index", "--add", "--cacheinfo", "160000," + commit + ",inner");
      open.commit(
          "outer",
          Map.of(".gitmodules", "[submodule \"inner\"]\npath = inner\nurl = " + secretUrl + "\n"));
      var remote = new Remote.Git("http://" + web.host() + "/outer", Ref.DEFAULT, true);
      assertFails(
          UNAVAILABLE,
          "requires authentication",
          () -> sources.fetch(remote, secret(secretUrl, "bearerToken", "t0ken"), Duration.ZERO));
    }
  }

  @Test
  void aRedirectCarriesNoCredentialsAndStaysWithinThePolicy() throws Exception {
    try (var target = new WebServer(host);
        var moved =
            new WebServer(exchange ->
                WebServer.reply(
                    exchange,
                    301,
                    "",
                    "Location",
                    "http://" + target.host() + exchange.getRequestURI()))) {
      String url = "http://" + moved.host() + "/app";
      assertThat(fetch(url, "bearerToken", "t0ken")).isEqualTo(FILES);
      assertThat(target.requests).isNotEmpty().noneMatch(request -> request.contains("t0ken"));
      sources = Fixtures.sources(folder.resolve("other"), SourceLimits.DEFAULT, List.of(url));
      assertFails(REFUSED, target.host(), () -> fetch(url));
    }
  }

  @Test
  void trustsTheSecretsAuthorityAndShowsItsClientCertificate() throws Exception {
    try (var web = new WebServer(Certificate.makeIn(folder).server(), host)) {
      String url = "https://" + web.host() + "/app";
      assertFails(UNAVAILABLE, "certification path", () -> fetch(url));
      assertFails(UNAVAILABLE, url, () -> fetch(url, "ca.crt", read("tls.crt")));
      assertFails(INVALID, "not valid PEM", () -> fetch(url, "ca.crt", "nonsense"));
      assertThat(
              fetch(
                  url,
                  "ca.crt",
                  read("tls.crt"),
                  "tls.crt",
                  read("tls.crt"),
                  "tls.key",
                  read("tls.key")))
          .isEqualTo(FILES);
    }
  }

  private String read(String name) throws Exception {
    return Files.readString(folder.resolve(name));
  }

  private Map<String, String> fetch(String url, String... secret) {
    Keychain keychain = secret.length == 0 ? Keychain.NONE : secret(url, secret);
    return texts(
        sources.fetch(new Remote.Git(url, Ref.DEFAULT, false), keychain, Duration.ZERO).tree());
  }
}
