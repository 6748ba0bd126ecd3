package dev.kiln.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import java.util.List;
import org.junit.jupiter.api.Test;

class LoginsTest {
  private static final Keychain ALL = _ -> Credentials.login("me", "secret");

  private final Logins logins = new Logins();

  @Test
  void theCheckoutGetsALoginOnlyForTheVeryUrlsThatTheBaseReached() {
    Address named = Address.parse("https://git.invalid/team/lib.git");
    Keychain checkout = logins.limit(ALL, false);
    assertThat(checkout.identity(named)).isNotEqualTo(logins.limit(ALL, true).identity(named));

    assertThat(checkout.credentials(Address.parse("https://git.invalid/team/lib")).isEmpty())
        .isFalse();
    assertThat(
            List.of(
                "https://git.invalid/team/other.git",
                "https://git.invalid/team/lib.git/../other",
                "http://git.invalid/team/lib.git",
                "https://git.invalid:8443/team/lib.git"))
        .allMatch(url -> checkout.credentials(Address.parse(url)).isEmpty());
  }

  @Test
  void theCheckoutCannotHaveALoginSentWithoutTls() {
    var secure = new Remote.Oci("oci://registry.invalid/lib", Ref.DEFAULT, false);
    var plain = new Remote.Oci(secure.url(), Ref.DEFAULT, true);
    logins.name(secure);
    assertThat(logins.forRemote(secure, ALL, false).credentials(secure.address()).isEmpty())
        .isFalse();
    assertThat(logins.forRemote(plain, ALL, false).credentials(plain.address()).isEmpty()).isTrue();
  }
}
