package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.Fixtures.texts;
import static dev.kiln.sources.WebServer.reply;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static dev.kiln.sources.fetch.SourceException.Kind.REFUSED;
import static dev.kiln.sources.fetch.SourceException.Kind.UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.fetch.Zone;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A git Secret with a GitHub App's keys, and a stand-in for GitHub's API on loopback. */
class GitHubAppTest {
  private static final Map<String, String> FILES = Map.of("main.k", "a = 1");

  private static KeyPair keys;

  @TempDir Path folder;
  private GitHost host;
  private Sources sources;
  private volatile String token = "first";

  @BeforeAll
  static void makeKeys() throws GeneralSecurityException {
    var generator = KeyPairGenerator.getInstance("RSA");
    generator.initialize(2048);
    keys = generator.generateKeyPair();
  }

  @BeforeEach
  void start() throws Exception {
    host = new GitHost(folder.resolve("git"));
    host.commit("app", FILES);
    issue("first");
    sources = Fixtures.sources(folder.resolve("cache"));
  }

  @Test
  void oneTokenServesUntilItIsRefused() throws Exception {
    try (var git = new WebServer(host);
        var api = new WebServer(this::answer)) {
      assertThat(fetch(git, api, "githubAppInstallationID", "42\n")).isEqualTo(FILES);
      assertThat(fetch(git, api, "githubAppInstallationID", "42\n")).isEqualTo(FILES);
      assertThat(api.requests).hasSize(1);

      issue("second");
      assertFails(
          UNAVAILABLE,
          "refused the credentials",
          () -> fetch(git, api, "githubAppInstallationID", "42"));
      assertThat(fetch(git, api, "githubAppInstallationID", "42")).isEqualTo(FILES);
      assertThat(fetch(git, api, "githubAppInstallationOwner", "ada")).isEqualTo(FILES);
      assertFails(
          UNAVAILABLE,
          "no such installation",
          () -> fetch(git, api, "githubAppInstallationID", "1"));
      assertFails(
          INVALID, "needs a number", () -> fetch(git, api, "githubAppInstallationID", "../1"));
    }
  }

  @Test
  void theApisAddressPassesThePolicy() throws Exception {
    InetAddress special = InetAddress.ofLiteral("127.0.0.2");
    try (var git = new WebServer(host);
        var api = new WebServer(HttpServer.create(), special, this::answer)) {
      AddressPolicy open = AddressPolicy.forTenants(List.of());
      AddressPolicy narrow = AddressPolicy.forTenants(List.of(git.host()));
      for (AddressPolicy policy :
          List.of(
              narrow,
              open.withZones(each -> each.equals(special) ? Zone.METADATA : Zone.PRIVATE),
              open.withZones(each -> each.equals(special) ? Zone.PRIVATE : Zone.PUBLIC))) {
        sources = Fixtures.sources(folder.resolve("cache"), SourceLimits.DEFAULT, policy);
        assertFails(REFUSED, api.host(), () -> fetch(git, api, "githubAppInstallationID", "42"));
      }
      assertThat(api.requests).isEmpty();

      sources =
          Fixtures.sources(
              folder.resolve("cache"),
              SourceLimits.DEFAULT,
              narrow.withTokenServices(List.of(api.host())));
      assertThat(fetch(git, api, "githubAppInstallationID", "42")).isEqualTo(FILES);
    }
  }

  private void issue(String next) {
    token = next;
    host.requiredAuthorization =
        Credentials.login("x-access-token", next).authorization().orElseThrow();
  }

  private void answer(HttpExchange exchange) throws IOException {
    if (!isFromTheApp(WebServer.authorization(exchange).replace("Bearer ", ""))) {
      reply(exchange, 401, "");
      return;
    }
    switch (exchange.getRequestMethod() + " " + exchange.getRequestURI()) {
      case "GET /api/v3/users/ada/installation" -> reply(exchange, 200, "{\"id\": 42}");
      case "POST /api/v3/app/installations/42/access_tokens" ->
          reply(
              exchange,
              201,
              "{\"token\": \"" + token + "\", \"expires_at\": \"2999-01-01T00:00:00Z\"}");
      default -> reply(exchange, 404, "");
    }
  }

  private static boolean isFromTheApp(String jwt) throws IOException {
    String[] parts = jwt.split("\\.", -1);
    try {
      var rsa = Signature.getInstance("SHA256withRSA");
      rsa.initVerify(keys.getPublic());
      rsa.update((parts[0] + "." + parts[1]).getBytes(UTF_8));
      return rsa.verify(Base64.getUrlDecoder().decode(parts[2]))
          && new String(Base64.getUrlDecoder().decode(parts[1]), UTF_8).contains("\"iss\":\"7\"");
    } catch (GeneralSecurityException e) {
      throw new IOException(e);
    }
  }

  private Map<String, String> fetch(WebServer git, WebServer api, String key, String value) {
    String url = "http://" + git.host() + "/app";
    String pem =
        "-----BEGIN PRIVATE KEY-----\n%s\n-----END PRIVATE KEY-----\n"
            .formatted(Base64.getMimeEncoder().encodeToString(keys.getPrivate().getEncoded()));
    Keychain secret =
        Fixtures.secret(
            url,
            "githubAppID",
            "7",
            "githubAppPrivateKey",
            pem,
            "githubAppBaseURL",
            "http://" + api.host() + "/api/v3/",
            key,
            value);
    return texts(
        sources.fetch(new Remote.Git(url, Ref.DEFAULT, false), secret, Duration.ZERO).tree());
  }
}
