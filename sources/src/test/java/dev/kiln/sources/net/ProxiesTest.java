package dev.kiln.sources.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.sources.fetch.Address;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxiesTest {
  private static final Address SERVER = Address.parse("https://git.corp.test/a");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          https://git.corp.test      | ''                       | true
          http://git.corp.test       | ''                       | false
          ssh://git.corp.test        | ''                       | false
          https://localhost:8443     | ''                       | false
          https://127.9.0.1          | ''                       | false
          https://[::1]              | ''                       | false
          https://git.corp.test      | a.test, *                | false
          https://git.corp.test      | a.test, CORP.test        | false
          https://corp.test          | corp.test                | false
          https://notcorp.test       | corp.test                | true
          https://git.corp.test      | *.corp.test              | false
          https://git.corp.test      | .corp.test               | false
          https://git.corp.test.     | .corp.test               | false
          https://git.corp.test.     | .corp.test.              | false
          https://corp.test          | .corp.test,*.corp.test   | true
          https://corp.test          | corp.test:443            | false
          https://corp.test:8443     | corp.test:443            | true
          https://xn--bcher-kva.test | bücher.test              | false
          https://10.1.2.3           | 10.0.0.0/8               | false
          https://11.1.2.3           | 10.0.0.0/8,2.3           | true
          https://10.1.2.3:6443      | 10.1.2.3:6443            | false
          https://[fd00::1]          | fd00::/8                 | false
          https://[fd00::1]          | fd00:0::1                | false
          https://[fd00::1]:6443     | [fd00::1]:6443           | false
          https://10.1.2.3           | ,:,.,[,10.0.0.0/99,a b,/ | true
          https://corp.test          | ,:,.,[,*.,a..b,::/0      | true
          """)
  void followsTheRulesOfGo(String url, String exceptions, boolean proxied) {
    var environment = Map.of("https_proxy", "proxy.test:3128", "no_proxy", exceptions);
    assertThat(Proxies.choose(Address.parse(url), environment).isPresent()).isEqualTo(proxied);
  }

  @Test
  void upperCaseWinsUnlessItIsEmpty() {
    assertThat(Proxies.choose(SERVER, Map.of("HTTPS_PROXY", "a", "https_proxy", "b")))
        .map(ProxyServer::host)
        .hasValue("a");
    assertThat(Proxies.choose(SERVER, Map.of("HTTPS_PROXY", "", "https_proxy", "b")))
        .map(ProxyServer::host)
        .hasValue("b");
  }

  @ParameterizedTest
  @CsvSource({
    "p:3128, http://p:3128, '', ''",
    "https://p:443/, https://p:443, '', ''",
    "HTTPS://p, https://p:443, '', ''",
    "socks5://[fd00::1], socks5://[fd00::1]:1080, '', ''",
    "ada:s3cret@p, http://p:80, ada, s3cret",
    "http://a%5Cda:s+%40:c@t@p:8, http://p:8, a\\da, s+@:c@t"
  })
  void readsTheSchemeThePortAndTheLogin(String url, String shown, String user, String password) {
    ProxyServer proxy = ProxyServer.parse("HTTPS_PROXY", url);
    assertThat(List.of(proxy.toString(), proxy.user(), proxy.password()))
        .containsExactly(shown, user, password);
  }

  @ParameterizedTest
  @CsvSource({
    "socks4://ada:s3cret@p, https_proxy has the scheme `socks4`",
    "http://ada:s3cret@p:port, https_proxy is not a URL",
    "http://ada:s3cret%@p, https_proxy is not a URL"
  })
  void aProxyThatCannotBeUsedIsRefusedAndNotQuoted(String url, String why) {
    assertThatThrownBy(() -> Proxies.choose(SERVER, Map.of("https_proxy", url)))
        .hasMessageContaining(why)
        .hasMessageNotContaining("s3cret");
  }
}
