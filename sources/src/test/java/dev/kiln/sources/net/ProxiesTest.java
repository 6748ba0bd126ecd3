package dev.kiln.sources.net;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.sources.fetch.Address;
import java.net.InetSocketAddress;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxiesTest {
  @ParameterizedTest
  @CsvSource({
    "https://git.test/a, true",
    "https://notcorp.test/a, true",
    "http://git.test/a, false",
    "https://git.corp.test/a, false",
    "https://127.0.0.1:8443/a, false"
  })
  void followsTheUsualVariables(String url, boolean proxied) {
    var environment =
        Map.of("https_proxy", "http://proxy.test:3128", "NO_PROXY", "a.test, .corp.test");
    assertThat(Proxies.choose(Address.parse(url), environment).address())
        .isEqualTo(proxied ? InetSocketAddress.createUnresolved("proxy.test", 3128) : null);
  }

  @Test
  void anEmptyVariableCountsAsUnset() {
    var environment = Map.of("HTTPS_PROXY", "", "https_proxy", "proxy.test:3128");

    assertThat(Proxies.choose(Address.parse("https://git.test/a"), environment).address())
        .isEqualTo(InetSocketAddress.createUnresolved("proxy.test", 3128));
  }
}
