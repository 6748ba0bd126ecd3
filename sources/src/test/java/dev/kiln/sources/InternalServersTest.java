package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.Fixtures.texts;
import static dev.kiln.sources.WebServer.reply;
import static dev.kiln.sources.fetch.SourceException.Kind.REFUSED;
import static dev.kiln.sources.fetch.SourceException.Kind.UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.fetch.Zone;
import dev.kiln.sources.store.Archives;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a URL can get out of other servers. All are on loopback, where one counts as public. */
class InternalServersTest {
  private static final InetAddress PUBLIC = InetAddress.ofLiteral("127.0.0.2");
  private static final Map<String, String> FILES = Map.of("main.k", "a = 1");
  private static final byte[] LAYER = Archives.pack(Snapshot.ofText(FILES));
  private static final String TOKEN = "{\"access_token\": \"t0ken\"}";

  @TempDir Path folder;
  private AddressPolicy policy =
      AddressPolicy.forTenants(List.of())
          .withZones(address -> address.equals(PUBLIC) ? Zone.PUBLIC : Zone.of(address));

  @Test
  void aPrivateTokenServiceIsAskedOnlyIfTheAdministratorAllowsIt() throws Exception {
    try (var tokens = new WebServer(exchange -> reply(exchange, 200, TOKEN));
        var registry = new WebServer(guardedBy(tokens.host()))) {
      assertFails(REFUSED, "--allowed-token-services", () -> pull(registry, Ref.DEFAULT));
      assertThat(tokens.requests).isEmpty();
      policy = policy.withTokenServices(List.of("http://" + tokens.host() + "/token"));
      assertThat(pull(registry, Ref.DEFAULT)).isEqualTo(FILES);
    }
  }

  @Test
  void aTokenServiceMayBePublicOrTheRegistryItself() throws Exception {
    try (var tokens = outside(exchange -> reply(exchange, 200, TOKEN));
        var registry = new WebServer(guardedBy(tokens.host()));
        var both = new WebServer(withOwnTokens(exchange -> reply(exchange, 200, TOKEN)))) {
      assertThat(pull(registry, Ref.DEFAULT)).isEqualTo(FILES);
      assertThat(pull(both, Ref.DEFAULT)).isEqualTo(FILES);
    }
  }

  @Test
  void aRegistrysOwnTokenServiceCannotRedirectToAPrivateOne() throws Exception {
    try (var tokens = new WebServer(exchange -> reply(exchange, 200, TOKEN));
        var registry = new WebServer(withOwnTokens(movedTo(tokens)))) {
      assertFails(REFUSED, "--allowed-token-services", () -> pull(registry, Ref.DEFAULT));
      assertThat(tokens.requests).isEmpty();
    }
  }

  @Test
  void aPublicRegistryLeadsToNoPrivateAddress() throws Exception {
    try (var inside = new WebServer(InternalServersTest::serve);
        var moved = outside(movedTo(inside));
        var detour = new WebServer(movedTo(moved));
        var paged =
            outside(exchange ->
                reply(exchange, 200, "{}", "Link", "<http://" + inside.host() + "/>; rel=next"));
        var neighbour = new WebServer(movedTo(inside))) {
      for (WebServer registry : List.of(moved, detour, paged)) {
        assertFails(REFUSED, "to a private one", () -> pull(registry, Ref.semver("*")));
      }
      assertThat(inside.requests).isEmpty();
      assertThat(pull(neighbour, Ref.DEFAULT)).isEqualTo(FILES);
    }
  }

  @Test
  void aPublicGitServerRedirectsToNoPrivateAddress() throws Exception {
    var host = new GitHost(folder.resolve("git"));
    host.commit("app", FILES);
    try (var inside = new WebServer(host);
        var moved = outside(movedTo(inside));
        var detour = new WebServer(movedTo(moved));
        var open = outside(host);
        var renamed = outside(movedTo(open))) {
      for (WebServer server : List.of(moved, detour)) {
        assertFails(REFUSED, "to a private one", () -> checkOut(server));
      }
      assertThat(inside.requests).isEmpty();
      assertThat(checkOut(renamed)).isEqualTo(FILES);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hush hush\r\n",
        "000ehush hush\n0000",
        "SSH-hush\0hush\r\n",
        "HTTP/1.1 500 hush\r\nContent-Length: 4\r\n\r\nhush",
        "HTTP/1.1 204 hush\r\n\r\n",
        "HTTP/1.1 200 OK\r\nContent-Type: hush\r\n\r\nhush hush\n",
        "HTTP/1.1 200 OK\r\n\r\nhush\thush\n",
        "HTTP/1.1 200 OK\r\n\r\n{\"hush\": \"hush\"}",
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1hush\r\n",
        "HTTP/1.1 200 OK\r\nContent-Type: application/x-git-upload-pack-advertisement\r\n\r\n0009hush\n",
        "HTTP/1.1 302 Found\r\nLocation: hush://[hush\r\n\r\n",
        "HTTP/1.1 401 No\r\nWWW-Authenticate: Bearer realm=\"hush hush\"\r\n\r\n"
      })
  void aReplyThatIsNotInTheProtocolIsNeverQuoted(String reply) throws Exception {
    Fixtures.run(folder, "ssh-keygen", "-q", "-ted25519", "-N", "", "-f", "key");
    String key = Files.readString(folder.resolve("key"));
    try (var server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      Thread.ofVirtual().start(() -> answerAll(server, reply));
      String rest = "://127.0.0.1:" + server.getLocalPort() + "/app";
      for (Remote remote :
          List.of(
              new Remote.Git("http" + rest, Ref.DEFAULT, false),
              new Remote.Git("https" + rest, Ref.DEFAULT, false),
              new Remote.Git("git" + rest, Ref.DEFAULT, false),
              new Remote.Git("ssh" + rest, Ref.DEFAULT, false),
              new Remote.Oci("oci" + rest, Ref.DEFAULT, true))) {
        Keychain keychain = Fixtures.secret("ssh" + rest, "identity", key, "known_hosts", "#");
        assertThat(assertFails(UNAVAILABLE, rest, () -> fetch(remote, keychain)))
            .hasMessageNotContainingAny("hush", "HTTP/", "sha256:", "timed out", "Exception");
      }
    }
  }

  @Test
  void aFailureStillNamesItsCause() throws Exception {
    try (var page = new WebServer(exchange -> reply(exchange, 200, "<html>\n"));
        var broken = new WebServer(exchange -> reply(exchange, 502, ""))) {
      assertFails(UNAVAILABLE, "is not in the protocol", () -> checkOut(page));
      assertFails(UNAVAILABLE, "failed (HTTP 502)", () -> checkOut(broken));
      assertFails(UNAVAILABLE, "is not JSON", () -> pull(page, Ref.DEFAULT));
    }
  }

  private static void answerAll(ServerSocket server, String reply) {
    while (!server.isClosed()) {
      try (Socket client = server.accept()) {
        client.getOutputStream().write(reply.getBytes(UTF_8));
        client.shutdownOutput();
        client.getInputStream().readAllBytes();
      } catch (IOException e) {
        // The client hung up, or the test is over.
      }
    }
  }

  private static WebServer outside(HttpHandler handler) throws IOException {
    return new WebServer(HttpServer.create(), PUBLIC, handler);
  }

  private static HttpHandler movedTo(WebServer target) {
    return exchange ->
        reply(exchange, 302, "", "Location", "http://" + target.host() + exchange.getRequestURI());
  }

  private static HttpHandler guardedBy(String tokens) {
    return exchange -> {
      if (WebServer.authorization(exchange).equals("Bearer t0ken")) {
        serve(exchange);
      } else {
        reply(exchange, 401, "", "WWW-Authenticate", "Bearer realm=http://" + tokens + "/token");
      }
    };
  }

  private static HttpHandler withOwnTokens(HttpHandler tokens) {
    return exchange -> {
      boolean token = exchange.getRequestURI().getPath().equals("/token");
      (token ? tokens : guardedBy(exchange.getRequestHeaders().getFirst("Host"))).handle(exchange);
    };
  }

  private static void serve(HttpExchange exchange) throws IOException {
    boolean blob = exchange.getRequestURI().getPath().contains("/blobs/");
    reply(exchange, 200, blob ? LAYER : RealRegistry.manifest(LAYER));
  }

  private Map<String, String> pull(WebServer registry, Ref ref) {
    return fetch(new Remote.Oci("oci://" + registry.host() + "/app", ref, true), Keychain.NONE);
  }

  private Map<String, String> checkOut(WebServer server) {
    return fetch(
        new Remote.Git("http://" + server.host() + "/app", Ref.DEFAULT, false), Keychain.NONE);
  }

  private Map<String, String> fetch(Remote remote, Keychain keychain) {
    Sources sources = Fixtures.sources(folder.resolve("cache"), SourceLimits.DEFAULT, policy);
    return texts(sources.fetch(remote, keychain, Duration.ZERO).tree());
  }
}
