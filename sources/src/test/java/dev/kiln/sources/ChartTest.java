package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.Fixtures.texts;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static dev.kiln.sources.fetch.SourceException.Kind.REFUSED;
import static dev.kiln.sources.fetch.SourceException.Kind.TOO_LARGE;
import static dev.kiln.sources.fetch.SourceException.Kind.UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.fetch.Zone;
import dev.kiln.sources.store.Archives;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChartTest {
  private static final String LOGIN = RealRegistry.LOGIN.authorization().orElseThrow();

  @TempDir Path folder;
  private final Map<String, byte[]> files = new ConcurrentHashMap<>();
  private final Map<String, String> redirects = new ConcurrentHashMap<>();
  private final List<String> sent = new CopyOnWriteArrayList<>();
  private final List<String> entries = new ArrayList<>();
  private volatile boolean needsLogin;
  private WebServer server;
  private Sources sources;
  private String url;

  @BeforeEach
  void start() throws IOException {
    server =
        new WebServer(exchange -> {
          if (needsLogin && !WebServer.authorization(exchange).equals(LOGIN)) {
            WebServer.reply(exchange, 401, "");
          } else {
            serve(exchange);
          }
        });
    url = "http://" + server.host() + "/charts";
    sources = Fixtures.sources(folder.resolve("cache"));
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private void serve(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    byte[] file = files.get(path);
    if (redirects.containsKey(path)) {
      WebServer.reply(exchange, 302, "", "Location", redirects.get(path));
    } else if (file == null) {
      WebServer.reply(exchange, 404, "");
    } else {
      String etag = '"' + RealRegistry.digest(file) + '"';
      if (etag.equals(exchange.getRequestHeaders().getFirst("If-None-Match"))) {
        WebServer.reply(exchange, 304, "");
      } else {
        sent.add(path);
        WebServer.reply(exchange, 200, file, "ETag", etag);
      }
    }
  }

  private static byte[] archive(String version) {
    return Archives.pack(
        Snapshot.ofText(
            Map.of("web/Chart.yaml", "version: " + version, "web/templates/a.yaml", "a")));
  }

  private static String sum(String version) {
    return RealRegistry.digest(archive(version)).substring("sha256:".length());
  }

  private void publish(String... versions) {
    for (String version : versions) {
      publishAt(version, "web-" + version + ".tgz", sum(version));
    }
  }

  private void publishAt(String version, String link, String digest) {
    files.put("/charts/web-" + version + ".tgz", archive(version));
    entries.add(
        """
          - annotations: {version: 9.9.9}
            dependencies:
            - {name: db, version: 8.8.8}
            digest: %s
            urls:
            - %s
            version: %s
        """
            .formatted(digest, link, version));
    index("apiVersion: v1\nentries:\n  web:\n" + String.join("", entries));
  }

  private void index(String text) {
    files.put("/charts/index.yaml", text.getBytes(UTF_8));
  }

  private Fetched fetch(String version) {
    return fetch(version, Keychain.NONE);
  }

  private Fetched fetch(String version, Keychain keychain) {
    return sources.fetch(new Remote.Chart(url, "web", version, true), keychain, Duration.ZERO);
  }

  private Keychain login(String password) {
    return Keychain.ofChartSecret(
        url, Map.of("username", "ada".getBytes(UTF_8), "password", password.getBytes(UTF_8)));
  }

  @ParameterizedTest
  @CsvSource({
    "1.2.0, 1.2.0",
    "1.x, 1.10.0",
    "~1.2, 1.2.0",
    "'>=1.0.0, <1.5.0', 1.2.0",
    "*, v2.0.0",
    "2.0.0, v2.0.0",
    "3.0.0-rc.1, 3.0.0-rc.1",
    ">=1.0.0-0, 3.0.0-rc.1",
    "0.1.0+b1, 0.1.0+b1"
  })
  void aVersionOrTheHighestOfARangeHasChartYamlAtItsRoot(String wanted, String chosen) {
    publish("1.10.0", "1.2.0", "v2.0.0", "3.0.0-rc.1", "0.1.0+b1", "0.1.0+b2");
    Fetched chart = fetch(wanted);
    assertThat(chart.revision()).isEqualTo(chosen + "@sha256:" + sum(chosen));
    assertThat(texts(chart.tree()))
        .isEqualTo(Map.of("Chart.yaml", "version: " + chosen, "templates/a.yaml", "a"));
  }

  @Test
  void nothingIsDownloadedAgainUntilItChangesAlsoAfterARestart() {
    publish("1.0.0");
    String digest = fetch("1.x").digest();
    sources = Fixtures.sources(folder.resolve("cache"));
    assertThat(fetch("1.x").digest()).isEqualTo(digest);
    assertThat(sent).containsExactly("/charts/index.yaml", "/charts/web-1.0.0.tgz");

    publish("1.1.0");
    assertThat(fetch("1.0.0").digest()).isEqualTo(digest);
    assertThat(fetch("1.x").revision()).startsWith("1.1.0@");
    assertThat(sent).hasSize(4);
  }

  @Test
  void anIndexMayBeJsonOrHaveABomAndCrlf() {
    publish("1.0.0");
    String yaml = new String(files.get("/charts/index.yaml"), UTF_8);
    String json =
        "{\n\t\"entries\": {\"none\": null, \"web\": [null, {\"version\": \"1.0.0\", \"urls\": [\"\\/charts\\/web-1.0.0.tgz\"]}]}}";
    for (String text :
        List.of("\uFEFF" + yaml.replace("\n", "\r\n").strip(), json, "\uFEFF" + json)) {
      index(text);
      assertThat(fetch("*").revision()).isEqualTo("1.0.0@sha256:" + sum("1.0.0"));
    }
  }

  @Test
  void anIndexFarPastTheYamlLibrarysOwnLimitIsRead() {
    publish("1.0.0");
    String other =
        "  - {version: 1.0.0, urls: [x.tgz], description: %s}\n".formatted("fast 🚀 é ".repeat(99));
    index("entries:\n  other:\n" + other.repeat(6_000) + "  web:\n" + entries.getFirst());
    assertThat(fetch("*").revision()).startsWith("1.0.0@");
  }

  @Test
  void whatIsMissingIsNamedAndNoReplyIsQuoted() {
    assertFails(UNAVAILABLE, "does not have index.yaml (HTTP 404)", () -> fetch("*"));
    for (String reply : List.of("<html>private</html>", "a: [private", "", "{\"private\": 1}")) {
      index(reply);
      assertThat(assertFails(UNAVAILABLE, "that of a chart repository", () -> fetch("*")))
          .hasMessageNotContaining("private");
    }
    index("entries: {}");
    assertFails(UNAVAILABLE, "has no chart `web`", () -> fetch("*"));
    publish("1.0.0");
    assertFails(UNAVAILABLE, "no version `2.x`; the highest is 1.0.0", () -> fetch("2.x"));
    assertFails(INVALID, "`latest` is not a version range", () -> fetch("latest"));
    files.remove("/charts/web-1.0.0.tgz");
    assertFails(UNAVAILABLE, "does not have the archive of version 1.0.0", () -> fetch("*"));
  }

  @Test
  void anArchiveMustMatchItsDigestAndBeAChart() throws IOException {
    publishAt("1.0.0", "web-1.0.0.tgz", sum("0.0.1"));
    assertThat(assertFails(UNAVAILABLE, "does not match its digest", () -> fetch("1.0.0")))
        .hasMessageNotContaining(sum("1.0.0"));
    publishAt("2.0.0", "other.tgz", "");
    files.put("/charts/other.tgz", Fixtures.tar("web/main.k"));
    assertFails(INVALID, "has no Chart.yaml", () -> fetch("2.0.0"));
    publishAt("3.0.0", "other.tgz", "");
    files.put("/charts/other.tgz", Fixtures.tar("web/Chart.yaml", "web/link>../outside"));
    assertFails(INVALID, "leaves its tree", () -> fetch("3.0.0"));
  }

  @Test
  void anIndexOrArchivePastALimitIsRefused() {
    sources =
        Fixtures.sources(folder, new SourceLimits(4 << 20, 100, Duration.ofMinutes(1)), List.of());
    index("#".repeat(5 << 20));
    assertFails(TOO_LARGE, "index.yaml is larger than the limit of 4 MiB", () -> fetch("*"));
    index("a: " + "long words ".repeat(200_000));
    assertFails(TOO_LARGE, "a value of index.yaml", () -> fetch("*"));
    publish("1.0.0");
    files.put("/charts/web-1.0.0.tgz", new byte[5 << 20]);
    assertFails(TOO_LARGE, "the archive of version 1.0.0", () -> fetch("*"));
  }

  @Test
  void whatOneLoginFetchedIsNotServedToAnother() {
    needsLogin = true;
    publish("1.0.0");
    assertThat(fetch("1.0.0", login("s3cret\n")).revision()).startsWith("1.0.0@");
    var chart = new Remote.Chart(url, "web", "1.0.0", false);
    Duration old = Duration.ofHours(1);
    assertFails(
        UNAVAILABLE, "requires authentication", () -> sources.fetch(chart, Keychain.NONE, old));
    assertFails(
        UNAVAILABLE, "refused the credentials", () -> sources.fetch(chart, login("x"), old));
  }

  @Test
  void theLoginGoesToNoOtherServerByALinkOrARedirect() throws IOException {
    needsLogin = true;
    try (var other = new WebServer(exchange -> WebServer.reply(exchange, 200, archive("1.0.0")))) {
      publishAt("1.0.0", "http://" + other.host() + "/linked.tgz", sum("1.0.0"));
      publishAt("2.0.0", url + "/moved.tgz", sum("1.0.0"));
      redirects.put("/charts/moved.tgz", "http://" + other.host() + "/moved.tgz");
      fetch("1.0.0", login("s3cret"));
      url = url.replace("://", "://ada:s3cret@");
      fetch("2.0.0");
      assertThat(other.requests).containsExactly("GET /linked.tgz ", "GET /moved.tgz ");
    }
  }

  @Test
  void anIndexCannotPointPastTheAddressPolicy() throws IOException {
    InetAddress inside = InetAddress.ofLiteral("127.0.0.2");
    try (var other = new WebServer(HttpServer.create(), inside, this::serve)) {
      publishAt("1.0.0", "http://" + other.host() + "/charts/web-1.0.0.tgz", sum("1.0.0"));
      publishAt("2.0.0", "oci://" + other.host() + "/charts/web:2.0.0", "");
      AddressPolicy open = AddressPolicy.forTenants(List.of());
      Map.of(
              "--allowed-sources",
              AddressPolicy.forTenants(List.of(url)),
              "from a public address to a private one",
              open.withZones(ip -> ip.equals(inside) ? Zone.PRIVATE : Zone.PUBLIC),
              "metadata address",
              open.withZones(ip -> ip.equals(inside) ? Zone.METADATA : Zone.PRIVATE))
          .forEach((why, policy) -> {
            sources = Fixtures.sources(folder, SourceLimits.DEFAULT, policy);
            assertFails(REFUSED, why, () -> fetch("1.0.0"));
            assertFails(REFUSED, why, () -> fetch("2.0.0"));
          });
      assertThat(other.requests).isEmpty();
    }
  }

  @Test
  void aChartThatFluxStoresIsNotFetchedWithoutItsDigest() {
    publishAt("1.0.0", "/helmchart/other/web/latest.tar.gz", "");
    files.put("/helmchart/other/web/latest.tar.gz", archive("1.0.0"));
    assertFails(REFUSED, "that of a Flux artifact", () -> fetch("*"));
  }

  @Test
  void aRegistryServesChartsByVersionRangeOrAnIndexsLink() throws Exception {
    try (var registry = new RealRegistry(folder, true)) {
      String manifest = registry.push("charts/web", "1.0.0_b1", archive("1.0.0+b1"));
      registry.push("charts/web", "1.1.0", archive("1.1.0"));
      publishAt("1.1.0", "oci://" + registry.host() + "/charts/web:1.1.0", "");
      String config =
          "{\"auths\": {\"%s\": {\"username\": \"ada\", \"password\": \"s3cret\"}}}"
              .formatted(registry.host());
      Keychain docker =
          Keychain.ofChartSecret(url, Map.of(".dockerconfigjson", config.getBytes(UTF_8)));
      assertThat(texts(fetch("*", docker).tree())).containsEntry("Chart.yaml", "version: 1.1.0");

      url = "oci://" + registry.host() + "/charts/";
      assertThat(fetch("1.0.0+b1", login("s3cret")).revision()).isEqualTo("1.0.0_b1@" + manifest);
      assertThat(texts(fetch("*", docker).tree())).containsEntry("Chart.yaml", "version: 1.1.0");
      assertFails(UNAVAILABLE, "requires authentication", () -> fetch("1.1.0"));
    }
  }
}
