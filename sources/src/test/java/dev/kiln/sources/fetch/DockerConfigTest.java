package dev.kiln.sources.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DockerConfigTest {
  private static final DockerConfig CONFIG =
      DockerConfig.parse(
          """
          {"credsStore": "desktop", "credHelpers": {"cloud.test": "cloud", "plain.test": ""},
           "auths": {
            "reg.test/a": {"username": "a"},
            "reg.test/a/deep/": {"username": "deep"},
            "reg.test/b": {"username": "b"},
            "https://whole.test/v2/": {"username": "whole"},
            "whole.test/kept": {},
            "one.corp.test": {"username": "exact"},
            "*.corp.test": {"username": "wild"},
            "*.corp.test/team": {"username": "team"},
            "eu-*.*.test:5000": {"username": "port"},
            "open.*": {"username": "open"},
            "https://index.docker.io/v1/": {"username": "hub"}}}
          """
              .getBytes(UTF_8));

  @ParameterizedTest
  @CsvSource({
    "reg.test/a, a",
    "reg.test/a/x, a",
    "reg.test/a/deep/x, deep",
    "reg.test/b/x, b",
    "reg.test/ab, ''",
    "reg.test/c, ''",
    "whole.test/kept, whole",
    "whole.test:5000/a, ''",
    "one.corp.test/a, exact",
    "two.corp.test/a, wild",
    "one.corp.test/team/a, team",
    "a.b.corp.test/a, ''",
    "corp.test/a, ''",
    "eu-1.x.test:5000/a, port",
    "eu-1.x.test/a, ''",
    "open.test:5000/a, ''",
    "docker.io/a/b, hub"
  })
  void theLongestMatchingPathWins(String repository, String user) {
    assertThat(CONFIG.credentials(oci(repository)).get(Credentials.Part.USERNAME).orElse(""))
        .isEqualTo(user);
  }

  @Test
  void aRegistrysOwnHelperComesBeforeTheStore() {
    assertThat(CONFIG.helper(oci("cloud.test/a"))).hasValue("cloud");
    assertThat(CONFIG.helper(oci("other.test/a"))).hasValue("desktop");
    assertThat(CONFIG.helper(oci("plain.test/a"))).isEmpty();
  }

  private static Address oci(String repository) {
    return Address.parse("oci://" + repository);
  }
}
