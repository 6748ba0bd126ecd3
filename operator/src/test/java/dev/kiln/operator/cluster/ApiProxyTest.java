package dev.kiln.operator.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.net.ProxyRoute;
import dev.kiln.sources.net.ProxyServer;
import io.fabric8.kubernetes.client.Config;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApiProxyTest {
  private static final Address SERVER = Address.parse("https://api.corp.test:6443/version");
  private static final Map<String, String> VARIABLES =
      Map.of("https_proxy", "p:3128", "NO_PROXY", "*.corp.test");

  @TempDir Path folder;

  @Test
  void theVariablesChooseForEachServer() throws IOException {
    ProxyRoute route = ApiProxy.takeOver(config(""), VARIABLES);

    assertThat(route.choice().apply(SERVER)).isEmpty();
    assertThat(route.choice().apply(Address.parse("https://issuer.test")))
        .map(ProxyServer::toString)
        .hasValue("http://p:3128");
  }

  @Test
  void theKubeconfigsProxyWinsOverThem() throws IOException {
    assertThat(ApiProxy.takeOver(config("https://own"), VARIABLES).choice().apply(SERVER))
        .map(ProxyServer::toString)
        .hasValue("https://own:443");
  }

  @Test
  void anUnknownSchemeIsRefusedBeforeAnyRequest() {
    assertThatThrownBy(() -> ApiProxy.takeOver(config(""), Map.of("HTTPS_PROXY", "ftp://p")))
        .hasMessageContaining("HTTPS_PROXY has the scheme `ftp`");
  }

  private Config config(String proxy) throws IOException {
    String text =
        """
        current-context: a
        contexts: [{name: a, context: {cluster: a}}]
        clusters: [{name: a, cluster: {server: "%s", proxy-url: "%s"}}]
        """
            .formatted(SERVER.server(), proxy);
    return Config.fromKubeconfig(Files.writeString(folder.resolve("config"), text).toFile());
  }
}
