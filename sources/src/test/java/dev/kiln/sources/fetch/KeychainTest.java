package dev.kiln.sources.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeychainTest {
  private static final String URL = "https://git.test/app";

  @ParameterizedTest
  @CsvSource({
    "https://git.test/app, https://GIT.test:443/other, true",
    "http://git.test/app, https://git.test/app, true",
    "https://git.test/app, http://git.test/app, false",
    "https://git.test/app, https://git.test:8443/app, false",
    "https://git.test/app, https://sub.git.test/app, false"
  })
  void aGitSecretGoesOnlyToItsOwnServerAndNeverLessSafely(String own, String other, boolean sent) {
    Keychain keychain = Keychain.ofGitSecret(own, Map.of("password", bytes("s3cret")));

    assertThat(keychain.credentials(Address.parse(other)).authorization().isPresent())
        .isEqualTo(sent);
  }

  @Test
  void caCrtWinsOverCaFile() {
    var data = new TreeMap<>(Map.of("ca.crt", bytes("new"), "caFile", bytes("old")));

    assertThat(
            Keychain.ofGitSecret(URL, data)
                .credentials(Address.parse(URL))
                .get(Credentials.Part.CA_CERTIFICATES))
        .hasValue("new");
  }

  @Test
  void anUnusableSecretIsExplainedAndNotQuoted() {
    assertThatThrownBy(() -> Keychain.ofGitSecret(URL, Map.of("token", bytes("s3cret"))))
        .hasMessageContaining("none of the keys")
        .hasMessageNotContaining("s3cret");
    assertThatThrownBy(() -> Keychain.ofDockerConfig(bytes("{\"auths\": s3cret}")))
        .hasMessageContaining("is not JSON")
        .hasMessageNotContaining("s3cret");
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
