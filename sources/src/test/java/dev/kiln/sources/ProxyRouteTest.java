package dev.kiln.sources;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.kiln.sources.net.ProxyRoute;
import dev.kiln.sources.net.ProxyServer;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.Response;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Requests through each kind of proxy. The proxy leads only to the test's own server. */
class ProxyRouteTest {
  private static final String LOGIN = "Proxy-Authorization: Basic YWRhOnMzY3JldA==";

  private static Certificate certificate;

  private final List<String> seenByServer = new CopyOnWriteArrayList<>();

  @BeforeAll
  static void makeCertificate(@TempDir Path folder) throws Exception {
    certificate = Certificate.makeIn(folder);
  }

  @ParameterizedTest
  @CsvSource({"http, https", "https, https", "socks5, https", "http, http", "https, http"})
  void logsInAtTheProxy(String kind, String scheme) throws Exception {
    try (WebServer server = server(scheme, 200);
        ServerSocket proxy = proxy(kind, server)) {
      assertThat(get(kind + "://ada:s3cret@127.0.0.1:" + proxy.getLocalPort(), scheme))
          .isEqualTo(200);
      assertThat(seenByServer).containsExactly("null");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "'', https, requires a login",
    "ada:wrong@, https, refused the login",
    "ada:wrong@, http, refused the login"
  })
  void saysThatItIsTheProxyThatRefuses(String login, String scheme, String why) throws Exception {
    try (WebServer server = server(scheme, 200);
        ServerSocket proxy = proxy("http", server)) {
      String host = "127.0.0.1:" + proxy.getLocalPort();
      assertThatThrownBy(() -> get(login + host, scheme))
          .hasMessage("the proxy http://" + host + " " + why + " (HTTP 407)");
    }
  }

  @Test
  void aServerThatAsksForTheProxysLoginDoesNotGetIt() throws Exception {
    try (WebServer server = server("https", 407);
        ServerSocket proxy = proxy("http", server)) {
      assertThat(get("ada:s3cret@127.0.0.1:" + proxy.getLocalPort(), "https")).isEqualTo(407);
      assertThat(seenByServer).containsExactly("null");
    }
  }

  @Test
  void aProxysCertificateMustBeForItsName() throws Exception {
    try (WebServer server = server("http", 200);
        ServerSocket proxy = proxy("https", server)) {
      assertThatThrownBy(() -> get("https://ada:s3cret@localhost:" + proxy.getLocalPort(), "http"))
          .isInstanceOf(IOException.class);
      assertThat(seenByServer).isEmpty();
    }
  }

  private static int get(String proxy, String scheme) throws IOException {
    OkHttpClient client =
        new OkHttpClient.Builder()
            .followRedirects(false)
            .sslSocketFactory(certificate.context().getSocketFactory(), certificate.trust())
            .addInterceptor(new ProxyRoute(_ -> Optional.of(ProxyServer.parse("the proxy", proxy))))
            .build();
    // Nothing listens at this port, so an answer can only have come through the proxy.
    String url = scheme + "://127.0.0.1:" + Fixtures.freePort();
    try (Response response = client.newCall(new Request.Builder().url(url).build()).execute()) {
      return response.code();
    }
  }

  private WebServer server(String scheme, int status) throws IOException {
    return new WebServer(
        scheme.equals("https") ? certificate.server() : HttpServer.create(),
        exchange -> {
          seenByServer.add(
              String.valueOf(exchange.getRequestHeaders().getFirst("Proxy-Authorization")));
          WebServer.reply(exchange, status, "hello");
        });
  }

  private static ServerSocket proxy(String kind, WebServer server) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    ServerSocket listener =
        kind.equals("https")
            ? certificate.context().getServerSocketFactory().createServerSocket(0, 5, loopback)
            : new ServerSocket(0, 5, loopback);
    int port = Integer.parseInt(server.host().replaceFirst(".*:", ""));
    Thread.startVirtualThread(() -> {
      while (!listener.isClosed()) {
        try (Socket client = listener.accept();
            Socket target = new Socket(loopback, port)) {
          if (kind.equals("socks5") ? admitsOverSocks(client) : admitsOverHttp(client, target)) {
            Thread.startVirtualThread(() -> pump(client, target));
            pump(target, client);
          }
        } catch (IOException _) {
          // The client has hung up, or the test is over.
        }
      }
    });
    return listener;
  }

  private static boolean admitsOverHttp(Socket client, Socket target) throws IOException {
    var head = new StringBuilder();
    var in = new DataInputStream(client.getInputStream());
    while (head.indexOf("\r\n\r\n") < 0) {
      head.append((char) in.readUnsignedByte());
    }
    if (head.indexOf(LOGIN) < 0) {
      send(client, "HTTP/1.1 407 No\r\nConnection: close\r\nContent-Length: 0\r\n\r\n");
      return false;
    } else if (head.indexOf("CONNECT") == 0) {
      send(client, "HTTP/1.1 200 OK\r\n\r\n");
    } else {
      send(target, head.toString().replace(LOGIN + "\r\n", ""));
    }
    return true;
  }

  private static boolean admitsOverSocks(Socket client) throws IOException {
    var in = new DataInputStream(client.getInputStream());
    field(in, 1);
    send(client, "\5\2");
    if (!(field(in, 1) + ":" + field(in, 0)).equals("ada:s3cret")) {
      return false;
    }
    send(client, "\1\0");
    field(in, 4);
    in.skipNBytes(2);
    send(client, "\5\0\0\1\0\0\0\0\0\0");
    return true;
  }

  /** Skips some bytes, and reads a text that follows its length. */
  private static String field(DataInputStream in, int skipped) throws IOException {
    in.skipNBytes(skipped);
    return new String(in.readNBytes(in.readUnsignedByte()), ISO_8859_1);
  }

  private static void send(Socket to, String text) throws IOException {
    to.getOutputStream().write(text.getBytes(ISO_8859_1));
  }

  private static void pump(Socket from, Socket to) {
    try {
      from.getInputStream().transferTo(to.getOutputStream());
    } catch (IOException _) {
      // One side has hung up.
    }
  }
}
