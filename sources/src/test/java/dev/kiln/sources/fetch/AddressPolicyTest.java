package dev.kiln.sources.fetch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.net.InetAddress;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** These call pure functions: no name is looked up, and nothing is contacted. */
class AddressPolicyTest {
  private final AddressPolicy open = AddressPolicy.forTenants(List.of());

  @ParameterizedTest
  @ValueSource(strings = {"file:///srv/repo", "FILE:/srv/repo", "/srv/repo", "../repo", "repo"})
  void tenantsCannotNameLocalRepositories(String url) {
    assertThatThrownBy(() -> open.checkRepository(Address.parse(url)))
        .hasMessageContaining("local path");
  }

  @ParameterizedTest
  @CsvSource({
    "169.254.0.7, false",
    "::ffff:169.254.0.7, false",
    "fe80::1, false",
    "64:ff9b::100.100.100.200, false",
    "10.0.0.7, true",
    "127.0.0.1, true",
    "2001:db8::1, true"
  })
  void aHostIsRefusedIfAnyOfItsAddressesServesMetadata(String literal, boolean allowed) {
    var resolved = List.of(InetAddress.ofLiteral("192.0.2.1"), InetAddress.ofLiteral(literal));
    Throwable refusal =
        catchThrowable(() -> open.checkHost(Address.parse("https://git.test/a"), resolved));
    assertThat(refusal == null).isEqualTo(allowed);
  }

  @ParameterizedTest
  @CsvSource({
    "192.0.2.1, 192.0.2.2, true",
    "192.0.2.1, 10.0.0.7, false",
    "192.0.2.1, 192.0.2.2 ::1, false",
    "192.0.2.1, '', true",
    "10.0.0.7, 10.0.0.8, true",
    "10.0.0.7, 192.0.2.1, true",
    "10.0.0.7 192.0.2.1, 10.0.0.8, false",
    "'', 10.0.0.8, false"
  })
  void noRedirectLeadsFromAPublicAddressToAPrivateOne(String from, String to, boolean allowed) {
    Address target = Address.parse("https://git.test/a");
    assertThat(
            catchThrowable(() -> open.checkRedirect(literals(from), target, literals(to))) == null)
        .isEqualTo(allowed);
  }

  @ParameterizedTest
  @CsvSource({
    "https://auth.test/token, 192.0.2.1, true",
    "https://auth.test/token, 192.0.2.1 10.0.0.7, false",
    "https://auth.test/token, 127.0.0.1, false",
    "https://registry.test:443/token, 10.0.0.7, true",
    "https://registry.test:8443/token, 10.0.0.7, false",
    "https://gitlab.test/jwt/auth, 10.0.0.7, true",
    "https://gitlab.test/jwt/../api, 10.0.0.7, false",
    "https://gitlab.test/api, 10.0.0.7, false"
  })
  void aPrivateTokenServiceIsTheRegistryItselfOrAnAllowedOne(
      String url, String at, boolean allowed) {
    var policy = open.withTokenServices(List.of("https://gitlab.test/jwt"));
    Address registry = Address.parse("https://registry.test/v2/");
    assertThat(
            catchThrowable(
                    () -> policy.checkTokenService(registry, Address.parse(url), literals(at)))
                == null)
        .isEqualTo(allowed);
  }

  private static List<InetAddress> literals(String texts) {
    return Stream.of(texts.split(" "))
        .filter(text -> !text.isEmpty())
        .map(InetAddress::ofLiteral)
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "https://git.test/acme, https://git.test/acme/app.git, true",
    "https://git.test/acme/*, https://GIT.test:443/acme/app, true",
    "git.test/acme/app, git@git.test:acme/app.git, true",
    "*.git.test, oci://eu.git.test/a/b, true",
    "*, https://git.test/a, true",
    "*, https://git.test:8443/a, true",
    "ssh://git@git.test/acme, git@git.test:acme/app.git, true",
    "https://git.test:443, https://git.test/a, true",
    "git.test:8443, https://git.test:8443/a, true",
    "https://[2001:db8::1]/, https://[2001:db8::1]/a, true",
    "http://git.test:443, http://git.test/a, false",
    "https://git.test/acme, https://git.test/acme-evil/app, false",
    "https://git.test/acme, http://git.test/acme/app, false",
    "https://git.test/acme, https://git.test/acme/../other, false",
    "https://git.test/acme, https://git.test/acme/%2e%2e/other, false",
    "https://git.test, https://git.test@other.test/a, false",
    "https://git.test, https://git.test.other.test/a, false",
    "https://git.test, https://git.test.git/a, false",
    "https://git.test, https://git.test:8443/a, false",
    "*.git.test, https://other.test/x.git.test, false"
  })
  void patternsMatchWholeNames(String pattern, String url, boolean allowed) {
    var policy = AddressPolicy.forTenants(List.of(pattern));
    assertThat(catchThrowable(() -> policy.checkRepository(Address.parse(url))) == null)
        .isEqualTo(allowed);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "git@git.test:acme",
        "https://",
        "/srv/repo",
        "a.test b.test",
        "https://ada:s3cret@git.test"
      })
  void aPatternThatCouldMatchNothingIsRefused(String pattern) {
    assertThatThrownBy(() -> AddressPolicy.forTenants(List.of(pattern)))
        .hasMessageContaining("[SCHEME://]HOST[:PORT][/PATH]")
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void anAddressNeverShowsItsPassword() {
    assertThat(Address.parse("https://ada:s3cret@git.test/a")).hasToString("https://git.test/a");
    assertThatThrownBy(() -> Address.parse("https://ada:s3 cret@git.test/a"))
        .hasMessage("`https://git.test/a` is not a valid URL");
  }
}
