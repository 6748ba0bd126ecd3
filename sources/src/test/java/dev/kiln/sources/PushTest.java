package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.WebServer.reply;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static dev.kiln.sources.fetch.SourceException.Kind.UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.Upload;
import dev.kiln.sources.mod.Publication;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On a real registry, and on scripted ones for what it cannot be made to do. */
class PushTest {
  private static final Map<String, String> FILES =
      Map.of(
          "kcl.mod",
          "[package]\nname = \"app\"\nversion = \"1.0.0\"\ndescription = \"\\\"Ours\\\"\"\n",
          "main.k",
          "a = 1");

  @TempDir Path folder;

  @Test
  void aPrivateRegistryTakesAPackageOnlyFromThoseWhoLogIn() throws Exception {
    try (var registry = new RealRegistry(folder, true)) {
      String host = registry.host();
      assertFails(UNAVAILABLE, "requires authentication", () -> push(host, Keychain.NONE));
      assertFails(
          UNAVAILABLE,
          "refused the credentials",
          () -> push(host, OciTest.login(host, "ada:wrong")));
      Keychain login = OciTest.login(host, "ada:s3cret");
      String digest = push(host, login);
      Fetched fetched =
          Fixtures.sources(folder.resolve("cache")).fetch(remote(host), login, Duration.ZERO);
      assertThat(fetched.revision()).isEqualTo("1.0.0@" + digest);
      assertThat(Fixtures.texts(fetched.tree())).isEqualTo(FILES);
      assertFails(INVALID, "already exists", () -> push(host, login));
      var withTls = new Remote.Oci(remote(host).url(), Ref.tag("1.0.0"), false);
      assertFails(
          UNAVAILABLE,
          "OCI_REG_PLAIN_HTTP=on",
          () -> Fixtures.sources(folder.resolve("cache")).fetch(withTls, login, Duration.ZERO));
    }
  }

  @Test
  void theArtifactIsWhatKclReadsAndTheLoginStaysWithTheRegistry() throws Exception {
    var manifest = new AtomicReference<JsonNode>();
    try (var storage =
            new WebServer(exchange ->
                reply(
                    exchange,
                    exchange.getRequestBody().readAllBytes().length > 0 ? 201 : 400,
                    ""));
        var registry =
            new WebServer(exchange -> {
              String method = exchange.getRequestMethod();
              if (exchange.getRequestURI().getPath().equals("/token")) {
                boolean mayPush =
                    exchange.getRequestURI().getQuery().endsWith("team/app:pull,push");
                reply(exchange, 200, "{\"token\": \"" + (mayPush ? "write" : "read") + "\"}");
              } else if (!WebServer.authorization(exchange)
                  .matches(method.equals("HEAD") ? "Bearer .*" : "Bearer write")) {
                String realm = "http://" + exchange.getRequestHeaders().getFirst("Host") + "/token";
                reply(exchange, 401, "", "WWW-Authenticate", "Bearer realm=\"" + realm + "\"");
              } else if (method.equals("PUT")) {
                manifest.set(new ObjectMapper().readTree(exchange.getRequestBody()));
                reply(exchange, 201, "");
              } else {
                reply(
                    exchange,
                    method.equals("HEAD") ? 404 : 202,
                    "",
                    "Location",
                    "http://" + storage.host() + "/up?id=1");
              }
            })) {
      push(registry.host(), OciTest.login(registry.host(), "ada:s3cret"));
      assertThat(storage.requests)
          .hasSize(2)
          .allMatch(each -> each.matches("PUT /up\\?id=1&digest=\\S+ "));
    }
    JsonNode layer = manifest.get().at("/layers/0");
    assertThat(layer.path("mediaType").asText())
        .isEqualTo("application/vnd.oci.image.layer.v1.tar+gzip");
    assertThat(layer.at("/annotations/org.opencontainers.image.title").asText())
        .isEqualTo("app_1.0.0.tgz");
    byte[] sum =
        Digests.sha256().digest((FILES.get("kcl.mod") + FILES.get("main.k")).getBytes(UTF_8));
    assertThat(manifest.get().path("annotations"))
        .isEqualTo(
            JsonNodeFactory.instance
                .objectNode()
                .put("org.kcllang.package.name", "app")
                .put("org.kcllang.package.version", "1.0.0")
                .put("org.kcllang.package.description", "\"Ours\"")
                .put("org.kcllang.package.sum", Base64.getEncoder().encodeToString(sum)));
  }

  @ParameterizedTest
  @CsvSource({"500, 404, HTTP 500", "404, 200, already exists"})
  void noTagIsWrittenUnlessItIsKnownToBeFree(int first, int later, String message)
      throws Exception {
    var asked = new AtomicInteger();
    try (var registry =
        new WebServer(exchange ->
            reply(
                exchange,
                !exchange.getRequestMethod().equals("HEAD")
                    ? 202
                    : asked.getAndIncrement() == 0 ? first : later,
                "",
                "Location",
                "/up"))) {
      assertThatThrownBy(() -> push(registry.host(), Keychain.NONE)).hasMessageContaining(message);
      assertThat(registry.requests).noneMatch(each -> each.matches("PUT .*/manifests/.*"));
    }
  }

  private String push(String host, Keychain keychain) {
    Snapshot files = Snapshot.ofText(FILES);
    Upload upload = new Publication(new Mount(files, "")).of(files);
    return Fixtures.sources(folder.resolve("cache")).push(remote(host), keychain, upload, false);
  }

  private static Remote.Oci remote(String host) {
    return new Remote.Oci("oci://" + host + "/team/app", Ref.tag("1.0.0"), true);
  }
}
