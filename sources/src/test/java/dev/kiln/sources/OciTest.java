package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.Fixtures.texts;
import static dev.kiln.sources.WebServer.reply;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static dev.kiln.sources.fetch.SourceException.Kind.UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.store.Archives;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a real registry, and on scripted ones for what it cannot be made to do. */
class OciTest {
  private static final Map<String, String> FILES = Map.of("main.k", "a = 1");
  private static final byte[] LAYER = Archives.pack(Snapshot.ofText(FILES));

  @TempDir Path folder;
  private Sources sources;

  @BeforeEach
  void start() {
    sources = Fixtures.sources(folder.resolve("cache"));
  }

  @Test
  void pullsByTagRangeAndDigestAndFollowsAMovedTag() throws Exception {
    try (var registry = new RealRegistry(folder, false)) {
      String host = registry.host();
      String one = registry.push("team/app", "1.9.0", FILES);
      String two = registry.push("team/app", "1.10.0", Fixtures.tar("plain.k"));
      registry.push("team/app", "latest", Map.of("main.k", "latest"));

      assertThat(fetch(host, Ref.tag("1.9.0")).revision()).isEqualTo("1.9.0@" + one);
      assertThat(texts(fetch(host, Ref.digest(one)).tree())).isEqualTo(FILES);
      assertThat(fetch(host, Ref.semver("^1")).revision()).isEqualTo("1.10.0@" + two);
      assertThat(texts(fetch(host, Ref.semver("^1")).tree())).containsOnlyKeys("plain.k");
      assertThat(texts(fetch(host, Ref.DEFAULT).tree())).containsEntry("main.k", "latest");
      registry.push("team/app", "latest", FILES);
      assertThat(texts(fetch(host, Ref.DEFAULT).tree())).isEqualTo(FILES);
      assertThat(sources.downloads()).isEqualTo(3);

      assertFails(UNAVAILABLE, "has no tag `2.0.0`", () -> fetch(host, Ref.tag("2.0.0")));
      assertFails(
          INVALID, "not a valid tag", () -> fetch(host, Ref.tag("../../other/manifests/1")));
      registry.push("team/app", "bad", Fixtures.tar("../out.k"));
      assertFails(INVALID, "leaves its tree", () -> fetch(host, Ref.tag("bad")));
    }
  }

  @Test
  void aPrivateArtifactIsServedOnlyToThoseWhoLogIn() throws Exception {
    try (var registry = new RealRegistry(folder, true)) {
      String host = registry.host();
      String digest = registry.push("team/app", "1", FILES);
      for (Ref ref : List.of(Ref.tag("1"), Ref.digest(digest))) {
        assertThat(texts(fetch(host, ref, login("http://" + host + "/v2/", "ada:s3cret")).tree()))
            .isEqualTo(FILES);
        assertFails(UNAVAILABLE, "requires authentication", () -> fetch(host, ref));
        assertFails(
            UNAVAILABLE,
            "refused the credentials",
            () -> fetch(host, ref, login(host, "ada:wrong")));
        assertFails(
            UNAVAILABLE,
            "requires authentication",
            () -> fetch(host, ref, login("other.test", "ada:s3cret")));
      }
    }
  }

  @Test
  void knowingADigestGivesNoAccessToWhatAnotherRegistryServed() throws Exception {
    try (var owner = new WebServer(OciTest::serve);
        var pretender =
            new WebServer(exchange -> {
              if (isBlob(exchange)) {
                reply(exchange, 404, "");
              } else {
                serve(exchange);
              }
            })) {
      assertThat(texts(fetch(owner.host(), Ref.DEFAULT).tree())).isEqualTo(FILES);
      assertFails(UNAVAILABLE, "has no layer", () -> fetch(pretender.host(), Ref.DEFAULT));
    }
  }

  @Test
  void getsATokenReadsPagedTagsAndFollowsARedirectWithoutCredentials() throws Exception {
    try (var storage = new WebServer(exchange -> reply(exchange, 200, LAYER));
        var tokens = new WebServer(exchange -> reply(exchange, 200, "{\"token\": \"t0ken\"}"));
        var registry =
            new WebServer(exchange -> {
              String target = exchange.getRequestURI().toString();
              if (!WebServer.authorization(exchange).equals("Bearer t0ken")) {
                reply(
                    exchange,
                    401,
                    "",
                    "WWW-Authenticate",
                    "Bearer realm=\"http://" + tokens.host() + "/token\",service=\"test\"");
              } else if (target.endsWith("/tags/list")) {
                reply(
                    exchange,
                    200,
                    "{\"tags\": [\"1.0.0\"]}",
                    "Link",
                    "</v2/team/app/tags/list?last=1.0.0>; rel=\"next\"");
              } else if (target.endsWith("last=1.0.0")) {
                reply(exchange, 200, "{\"tags\": [\"1.2.0\"]}");
              } else if (isBlob(exchange)) {
                reply(exchange, 307, "", "Location", "http://" + storage.host() + "/signed");
              } else {
                serve(exchange);
              }
            })) {
      var policy = AddressPolicy.forTenants(List.of()).withTokenServices(List.of(tokens.host()));
      sources = Fixtures.sources(folder.resolve("cache"), SourceLimits.DEFAULT, policy);
      Fetched fetched =
          fetch(registry.host(), Ref.semver("1.x"), login(registry.host(), "ada:s3cret"));
      assertThat(fetched.revision()).startsWith("1.2.0@sha256:");
      assertThat(texts(fetched.tree())).isEqualTo(FILES);
      assertThat(tokens.requests)
          .containsExactly(
              "GET /token?service=test&scope=repository%3Ateam%2Fapp%3Apull "
                  + RealRegistry.LOGIN.authorization().orElseThrow());
      assertThat(storage.requests).containsExactly("GET /signed ");
    }
  }

  @Test
  void contentThatIsCutShortOrAlteredLeavesNothingBehind() throws Exception {
    try (var cut =
            new WebServer(exchange -> {
              if (isBlob(exchange)) {
                exchange.sendResponseHeaders(200, LAYER.length);
                exchange.getResponseBody().write(LAYER, 0, 20);
                exchange.getResponseBody().flush();
              } else {
                serve(exchange);
              }
            });
        var altered =
            new WebServer(exchange ->
                reply(
                    exchange,
                    200,
                    isBlob(exchange) ? Fixtures.tar("other.k") : RealRegistry.manifest(LAYER)))) {
      assertFails(UNAVAILABLE, cut.host(), () -> fetch(cut.host(), Ref.DEFAULT));
      assertFails(UNAVAILABLE, "layer does not match", () -> fetch(altered.host(), Ref.DEFAULT));
      assertFails(
          UNAVAILABLE,
          "manifest does not match",
          () -> fetch(altered.host(), Ref.digest("sha256:" + "0".repeat(64))));
      assertThat(Fixtures.filesBelow(folder.resolve("cache"))).isEmpty();
    }
  }

  @Test
  void twentyTenantsShareOneDownload() throws Exception {
    try (var registry = new WebServer(OciTest::serve)) {
      String host = registry.host();
      assertThat(
              Fixtures.atOnce(
                  20, i -> texts(fetch(host, Ref.DEFAULT, login(host, "user:" + i)).tree())))
          .containsOnly(FILES);
      assertThat(registry.requests).filteredOn(request -> request.contains("/blobs/")).hasSize(1);
    }
  }

  @Test
  void trustsTheSecretsAuthorityAndShowsItsClientCertificate() throws Exception {
    var certificate = Certificate.makeIn(folder);
    try (var registry = new WebServer(certificate.server(), OciTest::serve)) {
      var remote = new Remote.Oci("oci://" + registry.host() + "/team/app", Ref.DEFAULT, false);
      byte[] pem = certificate.pem().getBytes(UTF_8);
      var data =
          Map.of("ca.crt", pem, "tls.crt", pem, "tls.key", certificate.key().getBytes(UTF_8));
      Keychain secret = Keychain.ofRegistrySecret(remote.url(), data);

      assertThat(texts(sources.fetch(remote, secret.or(Keychain.NONE), Duration.ZERO).tree()))
          .isEqualTo(FILES);
      assertFails(
          UNAVAILABLE,
          "certification path",
          () -> sources.fetch(remote, Keychain.NONE, Duration.ZERO));
      assertThat(secret.credentials(Address.parse("oci://other.test/team/app")).isEmpty()).isTrue();
    }
  }

  @Test
  void anIdentityTokenIsExchangedForTheScopeOfTheChallenge() throws Exception {
    String wanted =
        "grant_type=refresh_token&refresh_token=r%26t&client_id=kiln&service=test&scope=repository%3Areal%3Apull";
    try (var registry =
        new WebServer(exchange -> {
          if (exchange.getRequestURI().getPath().equals("/token")) {
            boolean known =
                new String(exchange.getRequestBody().readAllBytes(), UTF_8).equals(wanted);
            reply(exchange, known ? 200 : 400, "{\"access_token\": \"t0ken\"}");
          } else if (WebServer.authorization(exchange).equals("Bearer t0ken")) {
            serve(exchange);
          } else {
            String realm = "http://" + exchange.getRequestHeaders().getFirst("Host") + "/token";
            reply(
                exchange,
                401,
                "",
                "WWW-Authenticate",
                "Bearer realm=\"" + realm + "\",service=\"test\",scope=\"repository:real:pull\"");
          }
        })) {
      String host = registry.host();
      assertThat(texts(fetch(host, Ref.DEFAULT, identity(host, "r&t")).tree())).isEqualTo(FILES);
      assertFails(
          UNAVAILABLE,
          "refused the credentials",
          () -> fetch(host, Ref.DEFAULT, identity(host, "old")));
      assertFails(UNAVAILABLE, "HTTP 400", () -> fetch(host, Ref.DEFAULT));
      assertThat(registry.requests)
          .contains("GET /token?service=test&scope=repository%3Areal%3Apull ");
    }
  }

  @Test
  void anIndexMayHoldAttestationsBesideItsOnePackage() throws Exception {
    String own = new String(RealRegistry.manifest(LAYER), UTF_8);
    String statement = "{\"layers\": [{\"mediaType\": \"application/vnd.in-toto+json\"}]}";
    String other = new String(RealRegistry.manifest(Fixtures.tar("other.k")), UTF_8);
    Map<String, String> manifests = new HashMap<>();
    manifests.put("attested", index(manifests, statement, index(manifests, own)));
    manifests.put("two", index(manifests, own, other));
    List.copyOf(manifests.values())
        .forEach(each -> manifests.put(RealRegistry.digest(each.getBytes(UTF_8)), each));
    try (var registry =
        new WebServer(exchange -> {
          String name = exchange.getRequestURI().getPath().replaceFirst(".*/", "");
          reply(exchange, 200, isBlob(exchange) ? LAYER : manifests.get(name).getBytes(UTF_8));
        })) {
      assertThat(texts(fetch(registry.host(), Ref.tag("attested")).tree())).isEqualTo(FILES);
      assertFails(
          INVALID, "the index holds 2 packages", () -> fetch(registry.host(), Ref.tag("two")));
    }
  }

  @Test
  void aShortRetryAfterIsWaitedOutAndALongOneKeepsKilnAway() throws Exception {
    var pauses = new ConcurrentLinkedQueue<>(List.of("0", "0"));
    try (var registry =
        new WebServer(exchange -> {
          if (pauses.isEmpty()) {
            serve(exchange);
          } else {
            reply(exchange, 429, "", "Retry-After", pauses.remove());
          }
        })) {
      String host = registry.host();
      assertThat(texts(fetch(host, Ref.DEFAULT).tree())).isEqualTo(FILES);
      pauses.add("3000");
      registry.requests.clear();
      assertFails(UNAVAILABLE, "asks for none until", () -> fetch(host, Ref.DEFAULT));
      assertFails(UNAVAILABLE, "asks for none until", () -> fetch(host, Ref.DEFAULT));
      assertThat(registry.requests).hasSize(1);
      assertThat(texts(fetch(host, Ref.DEFAULT, login(host, "another:tenant")).tree()))
          .isEqualTo(FILES);
    }
  }

  private static String index(Map<String, String> manifests, String... members) {
    List<String> entries = new ArrayList<>();
    for (String member : members) {
      String digest = RealRegistry.digest(member.getBytes(UTF_8));
      manifests.put(digest, member);
      entries.add("{\"digest\": \"" + digest + "\"}");
    }
    return "{\"manifests\": " + entries + "}";
  }

  private static Keychain identity(String registry, String token) {
    return Keychain.ofDockerConfig(
        "{\"auths\": {\"%s\": {\"identitytoken\": \"%s\"}}}"
            .formatted(registry, token)
            .getBytes(UTF_8));
  }

  private static void serve(HttpExchange exchange) throws IOException {
    reply(exchange, 200, isBlob(exchange) ? LAYER : RealRegistry.manifest(LAYER));
  }

  private static boolean isBlob(HttpExchange exchange) {
    return exchange.getRequestURI().getPath().contains("/blobs/");
  }

  static Keychain login(String registry, String pair) {
    String auth = Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
    return Keychain.ofDockerConfig(
        "{\"auths\": {\"%s\": {\"auth\": \"%s\"}}}".formatted(registry, auth).getBytes(UTF_8));
  }

  private Fetched fetch(String host, Ref ref) {
    return fetch(host, ref, Keychain.NONE);
  }

  private Fetched fetch(String host, Ref ref, Keychain keychain) {
    return sources.fetch(
        new Remote.Oci("oci://" + host + "/team/app", ref, true), keychain, Duration.ZERO);
  }
}
