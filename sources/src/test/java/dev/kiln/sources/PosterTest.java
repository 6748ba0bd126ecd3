package dev.kiln.sources;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Zone;
import dev.kiln.sources.net.Poster;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import okhttp3.HttpUrl;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PosterTest {
  private final List<String> paths = new CopyOnWriteArrayList<>();
  private HttpServer server;

  @BeforeEach
  void serveRedirects() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          paths.add(exchange.getRequestURI().getPath());
          exchange.getResponseHeaders().set("Location", "/elsewhere");
          exchange.sendResponseHeaders(307, -1);
          exchange.close();
        });
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private int post(AddressPolicy policy) {
    String url = "http://127.0.0.1:" + server.getAddress().getPort() + "/s3cret";
    return new Poster(policy).post(HttpUrl.get(url), Address.parse(url), Map.of(), "{}");
  }

  @Test
  void aRedirectIsNotFollowed() {
    assertThat(post(AddressPolicy.forTenants(List.of()))).isEqualTo(307);
    assertThat(paths).containsExactly("/s3cret");
  }

  @Test
  void anAddressThatNoSourceMayHaveIsRefusedWithoutItsPath() {
    assertThatThrownBy(() -> post(AddressPolicy.forTenants(List.of("git.example"))))
        .hasMessageContaining("--allowed-sources")
        .hasMessageNotContaining("s3cret");
    assertThatThrownBy(
            () -> post(AddressPolicy.forTenants(List.of()).withZones(_ -> Zone.METADATA)))
        .hasMessageContaining("metadata address")
        .hasMessageNotContaining("s3cret");
    assertThat(paths).isEmpty();
  }
}
